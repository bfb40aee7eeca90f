package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.GptSlot;
import mbrfs.disk.Disk;

/** Both copies of a GPT, as they are on the disk. */
record GptCopies(GptCopy first, GptCopy backup) {
  /**
   * The image may have grown since, and {@code protectedEnd} is where the MBR says that it ended.
   */
  static GptCopies read(Disk disk, long protectedEnd) throws IOException {
    GptCopy first = GptCopy.read(disk, 1, "the first");
    long last = disk.sectors() - 1;
    long usual = protectedEnd > 2 && protectedEnd <= last ? protectedEnd - 1 : last;
    long backupLba = first.header().map(GptHeader::otherLba).orElse(usual);
    GptCopy backup = GptCopy.read(disk, backupLba, "the backup");
    if (first.isWhole() || (backup.isWhole() && first.header().isPresent())) {
      return new GptCopies(first, backup);
    }
    // A card that an image was written to may still end in the backup of its earlier table.
    Set<String> front = idsInFirstArray(disk, first);
    if (backup.isWhole()) {
      return new GptCopies(first, front.isEmpty() || lists(backup, front) ? backup : alien(usual));
    }
    // An edit that moves the backup may have been cut off before it reached the first header.
    GptCopy moved = GptCopy.read(disk, last, "the backup");
    if (moved.isWhole()) {
      boolean sameDisk =
          first.header().map(GptHeader::diskGuid).equals(moved.header().map(GptHeader::diskGuid));
      backup = sameDisk || lists(moved, front) ? moved : alien(last);
    }
    return new GptCopies(first, backup);
  }

  private static GptCopy alien(long lba) {
    return GptCopy.damaged(
        Optional.empty(), "the backup at sector " + lba + " seems to be that of an earlier table");
  }

  private static boolean lists(GptCopy copy, Set<String> ids) {
    return copy.slots().stream().anyMatch(s -> s.isUsed() && ids.contains(s.entry().guid()));
  }

  /** Those of the believable entries that are left of a damaged copy. */
  private static Set<String> idsInFirstArray(Disk disk, GptCopy first) throws IOException {
    long lba = first.header().map(GptHeader::entriesLba).orElse(2L);
    int length = GptDraft.USUAL_LENGTH * GptEntry.SIZE;
    Set<String> ids = new HashSet<>();
    if (lba > 1 && lba < disk.sectors() && disk.contains(lba * disk.sectorSize(), length)) {
      Bytes array = Bytes.of(disk.read(lba * disk.sectorSize(), length));
      for (GptSlot slot : GptCopy.slots(array, GptEntry.SIZE)) {
        if (slot.isUsed() && slot.entry().first() > 1 && hasPossibleRange(slot.entry())) {
          ids.add(slot.entry().guid());
        }
      }
    }
    return ids;
  }

  static boolean hasPossibleRange(GptEntry entry) {
    return entry.first() >= 0 && entry.first() <= entry.last() && entry.last() < Gpt.MAX_LBA;
  }

  /** The copy that counts. */
  Optional<GptCopy> whole() {
    return Optional.of(first.isWhole() ? first : backup).filter(GptCopy::isWhole);
  }

  Gpt table() {
    List<String> damage = new ArrayList<>();
    first.damage().ifPresent(damage::add);
    backup.damage().ifPresent(damage::add);
    if (damage.isEmpty() && !first.slots().equals(backup.slots())) {
      damage.add("the backup has other entries than the first copy");
    }
    List<GptSlot> slots = whole().map(GptCopy::slots).orElse(List.of());
    List<Gpt.Volume> volumes = new ArrayList<>();
    for (int number = 1; number <= slots.size(); number++) {
      if (slots.get(number - 1).isUsed()) {
        GptEntry entry = slots.get(number - 1).entry();
        if (hasPossibleRange(entry)) {
          volumes.add(new Gpt.Volume(number, entry));
        } else {
          damage.add("entry " + number + " has an impossible range");
        }
      }
    }
    return new Gpt(whole().flatMap(GptCopy::header), volumes, damage);
  }
}
