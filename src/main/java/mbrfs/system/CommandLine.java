package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The words that a Linux kernel takes for itself. */
record CommandLine(List<String> words) {
  static final CommandLine NONE = new CommandLine(List.of());

  /** Distributions put these last, and never a root in them. */
  private static final Pattern HARMLESS =
      Pattern.compile("\\$\\{?(vt_handoff|tuned_params|extra_cmdline)}?");

  CommandLine {
    int end = words.indexOf("--");
    words = List.copyOf(end < 0 ? words : words.subList(0, end));
  }

  static CommandLine parse(String text) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : ' ';
      if (c == '"') {
        quoted = !quoted;
      } else if (c > ' ' || (quoted && i < text.length())) {
        word.append(c);
      } else if (!word.isEmpty()) {
        words.add(word.toString());
        word.setLength(0);
      }
    }
    return new CommandLine(words);
  }

  /** The last one counts, so a variable behind it leaves the matter open. */
  Optional<Reference> root() {
    for (int i = words.size() - 1; i >= 0; i--) {
      String word = words.get(i);
      if (word.startsWith("root=")) {
        return Reference.parse(word.substring("root=".length()));
      }
      if (word.startsWith("$") && !HARMLESS.matcher(word).matches()) {
        break;
      }
    }
    return Optional.empty();
  }

  List<String> values(String key) {
    return words.stream()
        .filter(word -> word.startsWith(key + "="))
        .map(word -> word.substring(key.length() + 1))
        .toList();
  }

  /** Whether it speaks of an initrd, or to one. */
  boolean impliesInitrd() {
    return Stream.of("initrd", "initrdmem", "rdinit").anyMatch(key -> !values(key).isEmpty());
  }
}
