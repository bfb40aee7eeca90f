package mbrfs.system;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mbrfs.fs.FileSystem;

/** config.txt and cmdline.txt of a Raspberry Pi. Which model will read them is not known. */
final class PiFirmware {
  static final String COMMAND_LINE = "cmdline.txt";

  private static final int MAX_DEPTH = 8;
  private static final int MAX_INITRDS = 8;
  private static final Pattern USUAL_KERNEL = Pattern.compile("(?i)kernel(|7|7l|8|_2712)\\.img");
  private static final Pattern USUAL_INITRD = Pattern.compile("(?i)initramfs(|7|7l|8|_2712)");

  /** Filters that no ordinary start passes. */
  private static final List<String> UNUSED = List.of("[none]", "[tryboot]");

  /** A second loader makes up its own mind about an initrd. */
  private static final Pattern LOADER = Pattern.compile("(?i).*(boot|barebox|efi|\\.fd).*");

  /** {@code forAll} is false under a filter such as [pi4]. */
  private record Value(Location file, String text, boolean forAll) {}

  private final Store store;
  private final Map<String, List<Value>> settings = new HashMap<>();
  private String filter = "[all]";

  private PiFirmware(Store store) {
    this.store = store;
  }

  /** Other programs have a config.txt too. */
  static boolean isIn(Store store) {
    return store.is(FileSystem.Family.FAT)
        && Stream.of(COMMAND_LINE, "start.elf", "start4.elf", "bcm2712-rpi-5-b.dtb", "overlays")
            .map(name -> store.at(name).presence())
            .anyMatch(is -> is == Store.Presence.FILE || is == Store.Presence.FOLDER);
  }

  /** What is wrong with no name to show for it. */
  List<Problem> problems() {
    return hasLoader()
        ? List.of()
        : Stream.of(noKernel(), rootOnLaterLine()).flatMap(Optional::stream).toList();
  }

  static Optional<PiFirmware> in(Store store) {
    PiFirmware firmware = new PiFirmware(store);
    boolean isKnown =
        isIn(store)
            && firmware.include(store.at("config.txt"), 0)
            && !firmware.varies("os_prefix")
            && firmware.all("boot_ramdisk").isEmpty();
    return isKnown ? Optional.of(firmware) : Optional.empty();
  }

  /** Returns whether all of it could be read. */
  private boolean include(Location file, int depth) {
    Optional<String> text = depth < MAX_DEPTH ? file.text() : Optional.empty();
    for (String line : text.orElse("").lines().map(String::strip).toList()) {
      String[] halves = line.split("[=\\s]+", 2);
      if (line.startsWith("[")) {
        filter = line.toLowerCase(Locale.ROOT);
      } else if (halves.length == 2 && UNUSED.stream().noneMatch(filter::startsWith)) {
        String key = halves[0].equals("ramfsfile") ? "initramfs" : halves[0];
        String value = halves[1].split("[\\s#]", 2)[0];
        if (key.equals("include") && !include(store.at(value), depth + 1)) {
          return false;
        }
        settings
            .computeIfAbsent(key, k -> new ArrayList<>())
            .add(new Value(file, value, filter.startsWith("[all]")));
      }
    }
    return text.isPresent() || file.isAbsent();
  }

  private List<Value> all(String key) {
    return settings.getOrDefault(key, List.of());
  }

  /** The value that holds for every model. */
  private Optional<Value> settled(String key) {
    return all(key).stream().reduce((first, second) -> second).filter(Value::forAll);
  }

  private boolean varies(String key) {
    return !all(key).isEmpty() && settled(key).isEmpty();
  }

  /** The firmware drops a prefix under which it finds no system. */
  private List<Location> places(String name) {
    String prefix = name.startsWith("/") ? "" : settled("os_prefix").map(Value::text).orElse("");
    return List.of(store.at(prefix + name), store.at(name));
  }

  private Location commandFile() {
    List<Location> places = places(settled("cmdline").map(Value::text).orElse(COMMAND_LINE));
    return places.stream().filter(Location::isFile).findFirst().orElse(places.get(0));
  }

  private Stream<String> commandLines() {
    return varies("cmdline") ? Stream.empty() : commandFile().text().orElse("").lines();
  }

  private Optional<Problem> rootOnLaterLine() {
    List<Boolean> hasRoot =
        commandLines()
            .map(line -> !line.startsWith("#") && !CommandLine.parse(line).values("root").isEmpty())
            .toList();
    return hasRoot.indexOf(true) > 0
        ? Optional.of(
            new Problem(
                Problem.Kind.ROOT_MISSING,
                commandFile() + " has no root= in its first line, and the firmware reads no other",
                "put it all on one line"))
        : Optional.empty();
  }

  private Optional<Problem> noKernel() {
    List<String> names =
        places("kernel").stream()
            .flatMap(place -> place.folder().children().stream())
            .map(file -> file.name().toLowerCase(Locale.ROOT))
            .toList();
    boolean lacksIt =
        Stream.of("kernel", "armstub").allMatch(key -> all(key).isEmpty())
            && names.stream().anyMatch(name -> name.matches("start4?\\.elf|bcm2712.*\\.dtb"))
            && names.stream().noneMatch(name -> name.matches("kernel.*\\.img|autoboot\\.txt"));
    return lacksIt
        ? Optional.of(
            new Problem(
                Problem.Kind.BOOT_FILE_MISSING,
                store.name() + " has a Raspberry Pi's firmware, but no kernel",
                "add one such as kernel8.img, or name one with kernel= in config.txt"))
        : Optional.empty();
  }

  BootEntry entry() {
    Location config = commandFile();
    CommandLine commandLine = CommandLine.parse(commandLines().findFirst().orElse(""));

    List<BootFile> files = new ArrayList<>();
    named("kernel", BootFile.Kind.KERNEL, files);
    named("initramfs", BootFile.Kind.INITRD, files);
    if (all("kernel").isEmpty()) {
      usual(USUAL_KERNEL, BootFile.Kind.KERNEL, files);
    }
    boolean automatic =
        settled("auto_initramfs").map(List::of).orElse(all("auto_initramfs")).stream()
            .anyMatch(value -> !value.text().equals("0"));
    if (automatic && all("initramfs").isEmpty() && all("kernel").isEmpty()) {
      usual(USUAL_INITRD, BootFile.Kind.INITRD, files);
    }
    boolean mayHaveInitrd =
        !all("initramfs").isEmpty() || (automatic && hasInitrd()) || hasLoader();
    return new BootEntry(config, config, true, files, commandLine, mayHaveInitrd);
  }

  private boolean hasInitrd() {
    List<Location> beside = places("kernel").get(0).folder().children();
    return beside.isEmpty()
        || !all("kernel").isEmpty()
        || beside.stream().anyMatch(file -> file.name().toLowerCase(Locale.ROOT).contains("initr"));
  }

  private boolean hasLoader() {
    return Stream.of("boot.scr", "boot.scr.uimg", "extlinux", "EFI")
            .anyMatch(name -> !store.at(name).isAbsent())
        || Stream.concat(all("kernel").stream(), all("armstub").stream())
            .anyMatch(value -> LOADER.matcher(Problem.shown(value.text())).matches());
  }

  private void named(String key, BootFile.Kind kind, List<BootFile> files) {
    Optional<Value> value = settled(key);
    if (value.isPresent()) {
      Stream.of(value.get().text().split(",", -1))
          .filter(name -> !name.isEmpty())
          .limit(MAX_INITRDS)
          .forEach(
              name -> BootFile.of(kind, value.get().file(), places(name)).ifPresent(files::add));
    }
  }

  /** Each is for other models, so none has to be there. */
  private void usual(Pattern names, BootFile.Kind kind, List<BootFile> files) {
    for (Location file : places("kernel").get(0).folder().children()) {
      if (names.matcher(file.name()).matches() && file.isFile()) {
        files.add(new BootFile(kind, store.at("config.txt"), List.of(file)));
      }
    }
  }
}
