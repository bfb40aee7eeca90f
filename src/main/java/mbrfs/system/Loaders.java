package mbrfs.system;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import mbrfs.fs.FileSystem;

/** Where each loader looks for its configuration. */
final class Loaders {
  private static final List<String> GRUB = List.of("/boot/grub", "/boot/grub2", "/grub", "/grub2");

  /** In the order of Syslinux's search. */
  private static final List<String> SYSLINUX =
      List.of("/boot/syslinux", "/syslinux", "/", "/extlinux", "/boot/extlinux", "/boot");

  private Loaders() {}

  static List<BootEntry> entriesIn(
      Inventory inventory, GrubSearches searches, Store store, Fstab fstab) {
    Predicate<Location> live =
        place -> !(fstab.coversBoot() && (place.path() + "/").startsWith("/boot/"));
    List<Location> vendors =
        store.is(FileSystem.Family.FAT) ? store.at("/EFI").children() : List.of();
    List<BootEntry> entries = new ArrayList<>();
    Set<BlsChoice> choices = new HashSet<>();
    Stream.concat(GRUB.stream().map(store::at), vendors.stream())
        .map(folder -> folder.resolve("grub.cfg"))
        .filter(live.and(Location::isFile))
        .forEach(file -> entries.addAll(GrubMenu.read(inventory, searches, file, choices::add)));
    Stream.concat(
            syslinuxFiles(store).stream(), vendors.stream().map(v -> v.resolve("syslinux.cfg")))
        .filter(live.and(Location::isFile))
        .forEach(file -> entries.addAll(SyslinuxMenu.read(inventory, file)));
    Stream.of(store.at("/"), store.at("/boot"))
        .filter(live)
        .forEach(base -> entries.addAll(LoaderEntries.read(base, choices)));
    return entries;
  }

  /** The one beside ldlinux.sys, or else the first of each name. The others are never read. */
  static List<Location> syslinuxFiles(Store store) {
    List<Location> firsts = new ArrayList<>();
    for (String name : List.of("extlinux.conf", "syslinux.cfg")) {
      List<Location> found =
          SYSLINUX.stream().map(f -> store.at(f).resolve(name)).filter(Location::isFile).toList();
      for (Location file : found) {
        if (file.folder().resolve("ldlinux.sys").isFile()) {
          return List.of(file);
        }
      }
      found.stream().findFirst().ifPresent(firsts::add);
    }
    return firsts;
  }
}
