package mbrfs.system;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import mbrfs.fs.FileSystem;

/**
 * Whether {@code root=} and fstab name what this disk has. A name that fits nothing here may be
 * another disk's, so it counts only with a sign that this one is meant.
 */
final class RootJudge {
  /** What a system keeps on its own disk, if a partition there is left over for it. */
  private static final Set<String> SYSTEM_POINTS =
      Set.of("/boot", "/boot/efi", "/boot/firmware", "/efi", "/usr", "/var", "/home", "swap");

  private static final Pattern BUILT_IN = Pattern.compile("(?m)^CONFIG_INITRAMFS_SOURCE=\"[^\"]");

  private final Inventory inventory;
  private final List<Fstab> fstabs;
  private final Set<Miss> misses = new LinkedHashSet<>();
  private final List<Store> roots;

  RootJudge(Inventory inventory, List<Fstab> fstabs) {
    this.inventory = inventory;
    this.fstabs = fstabs;
    List<Store> systems = inventory.where(store -> store.couldBeRoot() && store.holdsSystem());
    this.roots = systems.isEmpty() ? inventory.where(Store::couldBeRoot) : systems;
  }

  List<Problem> judge(List<BootEntry> entries) {
    Set<Location> working = new HashSet<>();
    for (BootEntry entry : entries) {
      if (entry.commandLine().root().filter(root -> !inventory.lacks(root)).isPresent()) {
        working.add(entry.menu());
      }
    }
    for (BootEntry entry : entries) {
      entry.commandLine().root().ifPresent(r -> judge(entry, r, working.contains(entry.menu())));
    }
    fstabs.forEach(this::judge);
    return new Misses(inventory, List.copyOf(misses)).problems();
  }

  private void judge(BootEntry entry, Reference root, boolean othersWork) {
    List<Store> named = inventory.named(root);
    boolean isHere = isOnThisDisk(root) || isOwnCard(entry, root);
    if (root.kind() == Reference.Kind.DEVICE && !isHere) {
      return;
    }
    if (inventory.lacks(root)) {
      // Beside an entry that works, one that is not the default is a choice of another disk.
      if (isHere || (!roots.isEmpty() && (entry.isDefault() || !othersWork))) {
        add(entry, root, Miss.Why.NOTHING, roots);
      }
    } else if (named.size() == 1 && named.get(0).is(FileSystem.Family.SWAP)) {
      add(entry, root, Miss.Why.SWAP, roots);
    } else if (!named.isEmpty() && root.needsInitrd() && !mayHaveInitrd(entry)) {
      add(entry, root, Miss.Why.NO_INITRD, named);
    }
  }

  private void add(BootEntry entry, Reference root, Miss.Why why, List<Store> meant) {
    misses.add(new Miss(entry.config(), "", root, why, meant, mayHaveInitrd(entry)));
  }

  /** To a Raspberry Pi, mmcblk0 is the card that it starts from. */
  private static boolean isOwnCard(BootEntry entry, Reference root) {
    return entry.config().name().equals(PiFirmware.COMMAND_LINE) && root.value().equals("mmcblk0p");
  }

  private boolean isOnThisDisk(Reference reference) {
    return switch (reference.kind()) {
      case PARTUUID ->
          (reference.diskId().isPresent() && reference.diskId().equals(inventory.diskId()))
              || !inventory.withPartUuid(reference.value()).isEmpty();
      case DEVICE -> fstabs.stream().anyMatch(fstab -> callsItsDisk(fstab, reference.value()));
      default -> false;
    };
  }

  /** The line for / tells by what name a system knows the disk that it is on. */
  private static boolean callsItsDisk(Fstab fstab, String disk) {
    int own = fstab.file().store().part().number();
    return rootOf(fstab)
        .filter(
            r -> r.kind() == Reference.Kind.DEVICE && r.value().equals(disk) && r.offset() == own)
        .isPresent();
  }

  private static Optional<Reference> rootOf(Fstab fstab) {
    return fstab.mounts().stream()
        .filter(mount -> mount.point().equals("/"))
        .findFirst()
        .flatMap(Fstab.Mount::source);
  }

  private static boolean mayHaveInitrd(BootEntry entry) {
    return entry.mayHaveInitrd()
        || entry.commandLine().impliesInitrd()
        || entry.files().stream()
            .flatMap(file -> file.found().stream())
            .anyMatch(RootJudge::hasInitrdBuiltIn);
  }

  /** One that is compiled in lies within the packed kernel, so only outward signs are sought. */
  private static boolean hasInitrdBuiltIn(Location kernel) {
    Location file = kernel.target();
    String version = file.name().replaceFirst("^[^-]*", "");
    Location config = file.folder().resolve("config" + version);
    boolean isConfigured =
        config.isFile() && config.text().map(text -> BUILT_IN.matcher(text).find()).orElse(true);
    return file.name().toLowerCase(Locale.ROOT).contains("initr")
        || isConfigured
        || file.read(source -> Optional.of(Wholeness.bundlesInitrd(source))).orElse(true);
  }

  private void judge(Fstab fstab) {
    Store own = fstab.file().store();
    Set<Store> taken = new HashSet<>(List.of(own));
    fstab.mounts().forEach(mount -> mount.source().map(inventory::named).ifPresent(taken::addAll));
    Optional<String> rootDisk = rootOf(fstab).flatMap(Reference::diskId);
    for (Fstab.Mount mount : fstab.mounts()) {
      Reference source = mount.source().orElse(null);
      if (source == null || !mount.required() || !inventory.lacks(source)) {
        continue;
      }
      boolean isRoot = mount.point().equals("/");
      List<Store> meant = isRoot ? List.of(own) : leftOver(mount, taken);
      boolean isBesideRoot = rootDisk.isPresent() && rootDisk.equals(source.diskId());
      boolean hasPlace = !meant.isEmpty() && source.kind() != Reference.Kind.DEVICE;
      if (isOnThisDisk(source) || isBesideRoot || hasPlace) {
        misses.add(new Miss(fstab.file(), mount.point(), source, Miss.Why.NOTHING, meant, true));
      }
    }
  }

  private List<Store> leftOver(Fstab.Mount mount, Set<Store> taken) {
    if (!SYSTEM_POINTS.contains(mount.point())) {
      return List.of();
    }
    FileSystem.Family family =
        switch (mount.type()) {
          case "swap" -> FileSystem.Family.SWAP;
          case "vfat", "msdos" -> FileSystem.Family.FAT;
          default -> FileSystem.Family.LINUX;
        };
    return inventory.where(s -> s.is(family) && !taken.contains(s) && !roots.contains(s));
  }
}
