package mbrfs.scan;

import java.util.List;
import java.util.Optional;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.table.Extent;

/** A sector that looks like an EBR. Either of its entries may be unused. */
record Ebr(long lba, Entry data, Entry link) {
  static Optional<Ebr> decode(long lba, byte[] sector) {
    Mbr mbr = Mbr.decode(sector);
    List<Entry> used = mbr.entries().stream().filter(Entry::isUsed).toList();
    List<Entry> links = used.stream().filter(Entry::isExtended).toList();
    List<Entry> data = used.stream().filter(entry -> !entry.holdsOthers()).toList();
    boolean believable =
        lba > 0
            && mbr.isSigned()
            && !used.isEmpty()
            && links.size() <= 1
            && data.size() <= 1
            && links.size() + data.size() == used.size()
            && mbr.entries().stream().allMatch(Entry::hasValidFlag)
            && used.stream().allMatch(entry -> entry.start() > 0 && entry.type() != 0)
            && !mbr.entries().get(2).isUsed()
            && !mbr.entries().get(3).isUsed();
    return believable ? Optional.of(new Ebr(lba, first(data), first(links))) : Optional.empty();
  }

  private static Entry first(List<Entry> entries) {
    return entries.isEmpty() ? Entry.EMPTY : entries.get(0);
  }

  /** Its logical partition. */
  Extent extent() {
    return new Extent(lba + data.start(), data.sectors());
  }

  /** From the EBR to the end of its partition. */
  Extent span() {
    return new Extent(lba, Math.max(1, data.start() + data.sectors()));
  }

  /** Whether it leads to the other, in a container that starts at {@code base}. */
  boolean leadsTo(Ebr other, long base) {
    return link.isUsed() && base + link.start() == other.lba;
  }
}
