package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
    if (!first.isWhole() && !backup.isWhole() && backupLba != last) {
      // An edit that moves the backup may have been cut off before it reached the first header.
      GptCopy moved = GptCopy.read(disk, last, "the backup");
      backup = moved.isWhole() || first.header().isEmpty() ? moved : backup;
    }
    return new GptCopies(first, backup);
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
        if (entry.first() >= 0 && entry.first() <= entry.last() && entry.last() < Gpt.MAX_LBA) {
          volumes.add(new Gpt.Volume(number, entry));
        } else {
          damage.add("entry " + number + " has an impossible range");
        }
      }
    }
    return new Gpt(whole().flatMap(GptCopy::header), volumes, damage);
  }
}
