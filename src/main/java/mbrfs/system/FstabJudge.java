package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.system.Fstab.Mount;

/** Whether the lines of one fstab lead to the partitions that they are for. */
final class FstabJudge {
  private static final Set<String> ESP_POINTS = Set.of("/boot/efi", "/efi");
  private static final Set<String> BOOT_POINTS =
      Set.of("/boot", "/boot/efi", "/boot/firmware", "/efi");

  /** Elsewhere, the root may be mounted a second time on purpose. */
  private static final Set<String> DATA_POINTS = Set.of("/home", "/var", "/usr", "/srv", "/opt");

  private final Inventory inventory;
  private final Fstab fstab;
  private final Store own;
  private final Set<Store> started;

  /** {@code started} are the partitions that the loaders give to the kernel as its root. */
  FstabJudge(Inventory inventory, Fstab fstab, Set<Store> started) {
    this.inventory = inventory;
    this.fstab = fstab;
    this.own = fstab.file().store();
    this.started = started;
  }

  List<Miss> misses() {
    List<Miss> misses = new ArrayList<>();
    boolean isCopy = isCopy();
    for (Mount mount : fstab.mounts()) {
      Reference source = mount.source().orElse(null);
      if (source == null || !mount.required() || !mayBeHere(source)) {
        continue;
      }
      Optional<Miss.Why> why =
          inventory.lacks(source)
              ? lacking(mount, source)
              : named(mount).filter(store -> !isCopy).flatMap(store -> fault(mount, source, store));
      why.ifPresent(fault -> misses.add(miss(mount, source, fault)));
    }
    return misses;
  }

  /** As in a backup or a second slot: it describes another system, and is not the one started. */
  private boolean isCopy() {
    return fstab.mounts().stream()
        .filter(Mount::isRoot)
        .flatMap(mount -> named(mount).stream())
        .filter(other -> Holdings.hasSystem(other) || Holdings.isUnread(other))
        .anyMatch(
            other -> !other.equals(own) && (!started.contains(own) || started.contains(other)));
  }

  private boolean mayBeHere(Reference source) {
    return source.kind() != Reference.Kind.DEVICE || fstab.callsItsDisk(source);
  }

  private Optional<Store> named(Mount mount) {
    return mount.source().filter(this::mayBeHere).map(inventory::named).flatMap(Inventory::only);
  }

  private Optional<Miss.Why> lacking(Mount mount, Reference source) {
    boolean isHere =
        mount.isRoot()
            || source.kind() == Reference.Kind.DEVICE
            || inventory.hasIdOf(source)
            || isBesideRoot(source);
    List<Store> spare = spare(mount);
    if (isHere || spare.stream().anyMatch(store -> mayServe(mount, store))) {
      return Optional.of(Miss.Why.NOTHING);
    }
    return spare.isEmpty() ? Optional.empty() : Optional.of(Miss.Why.ELSEWHERE);
  }

  private boolean isBesideRoot(Reference source) {
    return source.diskId().isPresent()
        && fstab.root().flatMap(Reference::diskId).equals(source.diskId());
  }

  private Optional<Miss.Why> fault(Mount mount, Reference source, Store store) {
    Optional<Miss.Why> why =
        mount.isRoot()
            ? Optional.of(Miss.Why.NOT_OWN).filter(unused -> !store.equals(own))
            : unfit(mount, store);
    return why.or(() -> Optional.of(Miss.Why.SPELLING).filter(unused -> !source.spells(store)));
  }

  private Optional<Miss.Why> unfit(Mount mount, Store store) {
    if (FsTypes.conflicts(mount.type(), store)) {
      return Optional.of(Miss.Why.OTHER_TYPE);
    }
    if (store.isUnformatted() && FsTypes.isKnown(mount.type()) && !mount.formats()) {
      return Optional.of(
          spare(mount).isEmpty() ? Miss.Why.NOT_YET_FORMATTED : Miss.Why.UNFORMATTED);
    }
    boolean isBoot = BOOT_POINTS.contains(mount.point());
    if (store.equals(own)) {
      boolean isWrong = isBoot || DATA_POINTS.contains(mount.point()) || hasRootMoved();
      return Optional.of(Miss.Why.IS_ROOT).filter(unused -> isWrong && !mount.takesFolder());
    }
    boolean isWrong = isBoot && store.hasFiles() && !serves(mount, store);
    return Optional.of(Miss.Why.NO_BOOT_FILES)
        .filter(unused -> isWrong && serving(mount).isPresent());
  }

  /** Then the partitions were renumbered, and no old number can be trusted. */
  private boolean hasRootMoved() {
    return fstab
        .root()
        .flatMap(Reference::number)
        .filter(number -> number != own.part().number())
        .isPresent();
  }

  /** The partitions of the line's type that no system and no other line of its kind has. */
  private List<Store> spare(Mount mount) {
    boolean isBoot = BOOT_POINTS.contains(mount.point());
    List<Store> taken =
        fstab.mounts().stream()
            .filter(line -> !line.isRoot() && (!isBoot || BOOT_POINTS.contains(line.point())))
            .flatMap(line -> named(line).filter(s -> FsTypes.fits(line.type(), s)).stream())
            .toList();
    return inventory.where(
        store ->
            FsTypes.fits(mount.type(), store)
                && !taken.contains(store)
                && !store.equals(own)
                && !Holdings.hasSystem(store));
  }

  /** Data is never recognized: one disk's looks like another's. */
  private static boolean serves(Mount mount, Store store) {
    if (ESP_POINTS.contains(mount.point())) {
      return Holdings.isEsp(store);
    }
    return BOOT_POINTS.contains(mount.point())
        ? Holdings.hasBootFiles(store)
        : mount.point().equals("swap");
  }

  private static boolean mayServe(Mount mount, Store store) {
    return serves(mount, store)
        || (BOOT_POINTS.contains(mount.point())
            && (Holdings.isUnread(store) || Holdings.isEmpty(store)));
  }

  private Optional<Store> serving(Mount mount) {
    return Inventory.only(spare(mount).stream().filter(store -> serves(mount, store)).toList());
  }

  private Miss miss(Mount mount, Reference source, Miss.Why why) {
    Optional<Store> numbered = source.number().flatMap(inventory::numbered);
    Optional<Store> meant;
    if (why == Miss.Why.SPELLING) {
      meant = named(mount);
    } else if (mount.isRoot()) {
      meant = Optional.of(own);
    } else {
      boolean keepsNumber = why == Miss.Why.NOTHING && isBesideRoot(source) && !hasRootMoved();
      meant =
          serving(mount).or(() -> numbered.filter(s -> keepsNumber && unfit(mount, s).isEmpty()));
    }
    boolean numberFits = meant.isPresent() && meant.equals(numbered);
    return new Miss(fstab.file(), mount.point(), source, why, meant, numberFits, true);
  }
}
