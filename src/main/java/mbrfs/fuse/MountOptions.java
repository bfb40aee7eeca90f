package mbrfs.fuse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * How to mount.
 *
 * @param passed the options that go to libfuse as they are
 * @param mmap whether the kernel may cache partitions, which a shared mapping needs
 */
public record MountOptions(List<String> passed, boolean mmap, boolean verbose) {
  private static final Set<String> SHARING = Set.of("allow_other", "allow_root");
  private static final Set<String> PASSED =
      Set.of(
          "default_permissions", "auto_unmount", "noexec", "noatime", "sync", "dirsync", "debug");

  /** mount(8) and fstab bring these. They are its own business, or the way things are anyway. */
  private static final String IGNORED =
      "|defaults|(no)?(auto|dev|suid|user)|exec|async|(rel|nodir|strict)?atime|users|owner|group"
          + "|user=.*|nofail|_netdev|comment=.*|[xX]-.*";

  /** Takes the words of {@code -o} that are about the mount and not about the image. */
  public static MountOptions parse(List<String> words, boolean verbose) throws MountException {
    List<String> passed = new ArrayList<>();
    for (String word : words) {
      if (SHARING.contains(word)) {
        // Without it, the kernel would let every user write.
        passed.addAll(List.of(word, "default_permissions"));
      } else if (PASSED.contains(word)) {
        passed.add(word);
      } else if (!word.equals("mmap") && !word.matches(IGNORED)) {
        throw new MountException(
            "'" + word + "' is not a mount option of mbrfs; mbrfs mount --help lists them");
      }
    }
    return new MountOptions(passed, words.contains("mmap"), verbose);
  }

  boolean isShared() {
    return passed.stream().anyMatch(SHARING::contains);
  }

  boolean isSynchronous() {
    return passed.contains("sync");
  }

  /** libfuse's command line. */
  List<String> arguments(Path image, Path directory) {
    List<String> options = new ArrayList<>(passed);
    options.add("subtype=mbrfs");
    // libfuse would number each spelling of a name on FAT, and each hard link, as another file.
    options.add("use_ino");
    // libfuse splits at commas, so a path with one could otherwise add options.
    options.add("fsname=" + image.toString().replace("\\", "\\\\").replace(",", "\\,"));
    // Any file can change through another one, so the kernel may remember nothing but Leases.
    options.add("attr_timeout=0,entry_timeout=0,negative_timeout=0");
    return List.of("mbrfs", "-f", "-o", String.join(",", options), directory.toString());
  }
}
