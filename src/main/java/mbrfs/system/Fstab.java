package mbrfs.system;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.fs.FileSystem;

/** The lines of an /etc/fstab that name a partition. */
record Fstab(Location file, List<Mount> mounts) {
  private static final int MAX_MOUNTS = 256;
  private static final Pattern OCTAL = Pattern.compile("\\\\([01][0-7][0-7])");
  private static final Set<String> OPTIONAL =
      Set.of("nofail", "noauto", "nobootwait", "_netdev", "x-systemd.automount");

  /**
   * One line.
   *
   * @param point "swap" for swap
   * @param source empty where it is not understood
   */
  record Mount(Optional<Reference> source, String point, String type, List<String> options) {
    boolean isRoot() {
      return point.equals("/");
    }

    /** Whether starting waits for it. */
    boolean required() {
      return options.stream().noneMatch(OPTIONAL::contains);
    }

    boolean formats() {
      return options.contains("x-systemd.makefs");
    }

    boolean takesFolder() {
      return options.stream().anyMatch(option -> option.startsWith("X-mount.subdir="));
    }
  }

  static Fstab in(Store store) {
    Location file = store.at("/etc/fstab");
    Optional<String> text = store.is(FileSystem.Family.LINUX) ? file.text() : Optional.empty();
    return new Fstab(
        file,
        text.orElse("")
            .lines()
            .map(line -> line.strip().split("\\s+", 5))
            .filter(fields -> fields.length >= 3 && !fields[0].startsWith("#"))
            .limit(MAX_MOUNTS)
            .map(Fstab::mount)
            .toList());
  }

  private static Mount mount(String[] fields) {
    String source =
        OCTAL
            .matcher(fields[0])
            .replaceAll(
                c -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(c.group(1), 8))));
    String point = fields[2].equals("swap") ? "swap" : fields[1].replaceFirst("(?<=.)/$", "");
    List<String> options = fields.length > 3 ? List.of(fields[3].split(",", 64)) : List.of();
    return new Mount(Reference.parse(source), point, fields[2], options);
  }

  Optional<Reference> root() {
    return mounts.stream().filter(Mount::isRoot).findFirst().flatMap(Mount::source);
  }

  /** The line for / tells by what name a system knows the disk that it is on. */
  boolean callsItsDisk(Reference device) {
    return root()
        .filter(root -> root.kind() == Reference.Kind.DEVICE && root.value().equals(device.value()))
        .isPresent();
  }

  /** Then what lies in this partition's own /boot is hidden, and nothing keeps it up to date. */
  boolean coversBoot() {
    return mounts.stream().anyMatch(mount -> mount.point().equals("/boot"));
  }
}
