package mbrfs.system;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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
   * @param required whether starting waits for it
   */
  record Mount(Optional<Reference> source, String point, String type, boolean required) {}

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
    boolean optional =
        fields.length > 3 && Stream.of(fields[3].split(",", -1)).anyMatch(OPTIONAL::contains);
    return new Mount(Reference.parse(source), point, fields[2], !optional);
  }

  /** Then what lies in this partition's own /boot is hidden, and nothing keeps it up to date. */
  boolean coversBoot() {
    return mounts.stream().anyMatch(mount -> mount.point().equals("/boot"));
  }
}
