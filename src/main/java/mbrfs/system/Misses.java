package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Puts misses into words. They are seen together, since one remedy must not undo another. */
final class Misses {
  private final Inventory inventory;
  private final List<Miss> misses;

  Misses(Inventory inventory, List<Miss> misses) {
    this.inventory = inventory;
    this.misses = misses;
  }

  List<Problem> problems() {
    Optional<String> oldId = oldDiskId();
    return misses.stream()
        .limit(Preflight.MAX_PROBLEMS)
        .map(miss -> new Problem(Problem.Kind.ROOT_MISSING, cause(miss), remedy(miss, oldId)))
        .toList();
  }

  /** The id that the files agree on, if going back to it breaks nothing that works now. */
  private Optional<String> oldDiskId() {
    Optional<String> now = inventory.diskId();
    List<String> named =
        misses.stream().flatMap(miss -> miss.reference().diskId().stream()).distinct().toList();
    boolean isFree =
        now.isPresent() && inventory.where(store -> store.mentions(now.get() + "-")).isEmpty();
    return isFree && named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
  }

  private String cause(Miss miss) {
    String text = Problem.shown(miss.reference().text());
    String subject =
        miss.point().isEmpty()
            ? miss.file() + " has root=" + text
            : miss.file() + " has " + text + " for " + Problem.shown(miss.point());
    return subject
        + switch (miss.why()) {
          case NOTHING -> ", which matches no partition of this disk";
          case SWAP -> ", which is swap";
          case NO_INITRD ->
              ", which only an initrd can find, and none is loaded unless the kernel has it built"
                  + " in";
        };
  }

  private String remedy(Miss miss, Optional<String> oldId) {
    Optional<Store> byNumber = sameNumber(miss);
    Optional<Store> target =
        byNumber.or(() -> miss.meant().stream().filter(s -> miss.meant().size() == 1).findFirst());
    Optional<String> change = target.flatMap(store -> change(miss, store));
    if (miss.why() == Miss.Why.NO_INITRD) {
      return change.map(text -> text + ", or ").orElse("") + "name an initrd";
    }
    if (byNumber.isPresent() && oldId.isPresent() && change.isPresent()) {
      return "write " + oldId.get() + " to disk-id, or " + change.get();
    }
    return change.orElse(
        miss.point().isEmpty()
            ? "give it the PARTUUID of the root partition, which table.json shows"
            : "name a partition that is there, or add the option nofail");
  }

  /** Where only the disk's id differs, the partition that the number still fits. */
  private Optional<Store> sameNumber(Miss miss) {
    if (miss.why() != Miss.Why.NOTHING || miss.reference().diskId().isEmpty()) {
      return Optional.empty();
    }
    boolean isRoot = miss.point().isEmpty() || miss.point().equals("/");
    return inventory
        .numbered(miss.reference().number())
        .filter(store -> miss.meant().contains(store) || (!isRoot && miss.meant().isEmpty()));
  }

  /** Keeps the kind of name, if that will work. */
  private Optional<String> change(Miss miss, Store store) {
    Reference.Kind kind = miss.reference().kind();
    List<String> names = new ArrayList<>();
    if (miss.hasInitrd() && kind == Reference.Kind.LABEL) {
      names.add("LABEL=" + store.label());
    }
    if (miss.hasInitrd() && (kind == Reference.Kind.LABEL || kind == Reference.Kind.UUID)) {
      names.add("UUID=" + store.uuid());
    }
    names.add("PARTUUID=" + store.part().partUuid());
    return names.stream()
        .filter(name -> name.matches("[A-Z]+=[\\w.-]+"))
        .filter(
            name -> Reference.parse(name).map(inventory::named).equals(Optional.of(List.of(store))))
        .findFirst()
        .map(name -> "change it to " + name + ", which is " + store.name());
  }
}
