package mbrfs.system;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mbrfs.fs.FileSystem;

/** What a partition is for, as its files show it. */
final class Holdings {
  private static final List<String> SYSTEM_MARKS =
      List.of("/etc/fstab", "/etc/os-release", "/usr/lib/os-release");

  /** Any of these may make a root: where the kernel seeks init, and what an initrd builds on. */
  private static final List<String> SYSTEM_TRACES =
      List.of(
          "/sbin/init", "/etc/init", "/bin/init", "/bin/sh", "/init", "/ostree", "/nix", "/gnu");

  private static final Pattern BOOT_FILE =
      Pattern.compile(
          "(?i)(vmlinu[xz]|initr|kernel).*|(bz|[zu])?image(-.*)?|grub2?|(ext|sys)linux|loader|efi"
              + "|boot\\.scr|(config|cmdline)\\.txt");

  private Holdings() {}

  static boolean hasSystem(Store store) {
    // A partition for /usr has an sbin/init as well.
    boolean isUsr = store.at("/etc").isAbsent() && !store.at("/share").isAbsent();
    return store.couldBeRoot()
        && (SYSTEM_MARKS.stream().anyMatch(path -> store.at(path).isFile())
            || (store.at("/sbin/init").isFile() && !isUsr));
  }

  /** Whether it is proved that no system runs from it. */
  static boolean lacksSystem(Store store) {
    if (!store.hasFiles()) {
      return store.is(FileSystem.Family.SWAP) || store.isBlank();
    }
    return Stream.concat(SYSTEM_MARKS.stream(), SYSTEM_TRACES.stream())
        .map(store::at)
        .allMatch(place -> place.isAbsent() && !place.dangles());
  }

  /** A file system of Linux whose files are not seen from here. */
  static boolean isUnread(Store store) {
    return store.is(FileSystem.Family.LINUX) && !store.hasFiles();
  }

  /** Whether it may be waiting to be filled. */
  static boolean isEmpty(Store store) {
    return store.hasFiles()
        ? store.at("/").children().stream().allMatch(file -> file.name().equals("lost+found"))
        : store.isBlank();
  }

  static boolean hasBootFiles(Store store) {
    return isEsp(store)
        || (!hasSystem(store)
            && store.at("/").children().stream()
                .anyMatch(file -> BOOT_FILE.matcher(file.name()).matches()));
  }

  static boolean isEsp(Store store) {
    return store.is(FileSystem.Family.FAT)
        && (store.part().use() == Part.Use.EFI_SYSTEM
            || store.at("/EFI").presence() == Store.Presence.FOLDER);
  }
}
