package mbrfs.system;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** GRUB's names for partitions, and its {@code search}. */
final class GrubDevices {
  /** The value of a variable that is not known. */
  static final String UNKNOWN = "${}";

  /** No script can spell this, since a text with a NUL is not read. */
  private static final String OURS = "\0";

  /** The first disk is the one that was booted. */
  private static final Pattern FIRST_DISK = Pattern.compile("hd0,(?:msdos|gpt)?(\\d{1,4})");

  /** What a search assigns. */
  record Assignment(String variable, String value) {}

  private final Inventory inventory;

  /** The UUIDs and labels that were sought and that this disk surely lacks, by a made-up device. */
  private final Map<String, Reference> lost = new HashMap<>();

  private final Map<Reference, String> lostDevices = new HashMap<>();

  GrubDevices(Inventory inventory) {
    this.inventory = inventory;
  }

  String nameOf(Store store) {
    return OURS + store.name();
  }

  Optional<Store> store(String device) {
    String name = device.replace("(", "").replace(")", "");
    Matcher first = FIRST_DISK.matcher(name);
    return first.matches()
        ? inventory.numbered(Integer.parseInt(first.group(1)))
        : inventory.where(store -> name.equals(nameOf(store))).stream().findFirst();
  }

  /** What was sought in vain, if the device comes from such a search. */
  Optional<Reference> lost(String device) {
    return Optional.ofNullable(lost.get(device));
  }

  /** The device of a path: its own in parentheses, or else the root. */
  static String deviceOf(String path, String root) {
    return path.startsWith("(") ? path.substring(1, Math.max(1, path.indexOf(')'))) : root;
  }

  static String withoutDevice(String path) {
    return path.startsWith("(") ? path.substring(path.indexOf(')') + 1) : path;
  }

  Optional<Location> locate(String path, String root) {
    String rest = withoutDevice(path);
    return rest.startsWith("/") && !rest.contains(OURS)
        ? store(deviceOf(path, root)).map(store -> store.at(rest))
        : Optional.empty();
  }

  /** Takes the words of {@code search}, or of one of its forms such as {@code search.fs_uuid}. */
  Optional<Assignment> search(List<String> words) {
    String command = words.get(0);
    if (!command.equals("search")) {
      return words.size() < 3
          ? Optional.empty()
          : Optional.of(new Assignment(words.get(2), find(command, words.get(1))));
    }
    String mode = "search.file";
    boolean sets = false;
    String argument = "";
    List<String> operands = new ArrayList<>();
    for (int i = 1; i < words.size(); i++) {
      String word = words.get(i);
      if (word.startsWith("--set=")) {
        sets = true;
        argument = word.substring("--set=".length());
      } else if (!word.startsWith("-")) {
        operands.add(word);
      } else if (word.matches("-h|--hint[-a-z0-9]*")) {
        i++;
      } else {
        mode = modeOf(word, mode);
        sets |= has(word, "--set", 's');
        if (word.matches("--set|-[a-z]*s")
            && i + 1 < words.size()
            && !words.get(i + 1).startsWith("-")) {
          argument = words.get(++i);
        }
      }
    }
    return sets ? Optional.of(assignment(mode, argument, operands)) : Optional.empty();
  }

  /** What follows --set is the variable, or else the key where there is no other. */
  private Assignment assignment(String mode, String argument, List<String> operands) {
    return operands.isEmpty()
        ? new Assignment("root", find(mode, argument))
        : new Assignment(argument.isEmpty() ? "root" : argument, find(mode, operands.get(0)));
  }

  private static String modeOf(String option, String before) {
    if (has(option, "--label", 'l')) {
      return "search.fs_label";
    }
    return has(option, "--fs-uuid", 'u') ? "search.fs_uuid" : before;
  }

  private static boolean has(String word, String option, char letter) {
    return word.equals(option) || (!word.startsWith("--") && word.indexOf(letter) > 0);
  }

  private String find(String mode, String key) {
    if (key.contains("$") || key.isEmpty()) {
      return UNKNOWN;
    }
    List<Store> found;
    if (mode.equals("search.file")) {
      found = inventory.where(store -> store.hasFiles() && !store.at(key).isAbsent());
    } else {
      Reference.Kind kind = mode.endsWith("uuid") ? Reference.Kind.UUID : Reference.Kind.LABEL;
      Reference reference = new Reference(key, kind, key, 0);
      if (inventory.lacks(reference)) {
        String device =
            lostDevices.computeIfAbsent(reference, unused -> OURS + "lost" + lost.size());
        lost.put(device, reference);
        return device;
      }
      found = inventory.named(reference);
    }
    return found.size() == 1 ? nameOf(found.get(0)) : UNKNOWN;
  }
}
