package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.disk.Disk;

/**
 * A GUID partition table, from the first of its two copies whose CRCs are right.
 *
 * @param damage what is wrong with either copy, in words
 */
public record Gpt(Optional<GptHeader> header, List<Volume> volumes, List<String> damage) {
  /** Eight times what tools make by default. */
  public static final int MAX_ENTRIES = 1024;

  private static final int MAX_ENTRY_SIZE = 1024;

  /** Keeps byte offsets within a long at any sector size. */
  private static final long MAX_LBA = 1L << 50;

  /** A used entry. It is numbered by its place in the array, from 1, as Linux does. */
  public record Volume(int number, GptEntry entry) {
    public String name() {
      return "gpt" + number;
    }

    public Extent extent() {
      return new Extent(entry.first(), entry.last() - entry.first() + 1);
    }
  }

  static Gpt read(Disk disk) throws IOException {
    Gpt first = readCopy(disk, 1, "the first");
    long backupLba = first.header.map(GptHeader::otherLba).orElse(disk.sectors() - 1);
    Gpt backup = readCopy(disk, backupLba, "the backup");
    Gpt best = first.isIntact() || !backup.isIntact() ? first : backup;
    List<String> damage = new ArrayList<>(first.damage);
    damage.addAll(backup.damage);
    if (!best.isIntact()) {
      return new Gpt(Optional.empty(), List.of(), damage);
    }
    List<Volume> volumes = new ArrayList<>();
    for (Volume volume : best.volumes) {
      GptEntry entry = volume.entry();
      if (entry.first() >= 0 && entry.first() <= entry.last() && entry.last() < MAX_LBA) {
        volumes.add(volume);
      } else {
        damage.add("entry " + volume.number() + " has an impossible range");
      }
    }
    return new Gpt(best.header, volumes, damage);
  }

  private static Gpt readCopy(Disk disk, long lba, String which) throws IOException {
    if (lba < 1 || lba >= disk.sectors()) {
      return damaged(Optional.empty(), which + " header lies past the end of the image");
    }
    Optional<GptHeader> found =
        GptHeader.decode(disk.read(lba * disk.sectorSize(), disk.sectorSize()));
    if (found.isEmpty() || found.get().lba() != lba) {
      return damaged(
          Optional.empty(), which + " header, at sector " + lba + ", is missing or fails its CRC");
    }
    GptHeader header = found.get();
    if (header.entryCount() > MAX_ENTRIES
        || header.entrySize() < GptEntry.SIZE
        || header.entrySize() > MAX_ENTRY_SIZE) {
      return damaged(
          found,
          which + " header asks for more than " + MAX_ENTRIES + " entries, or for odd-sized ones");
    }
    int length = (int) (header.entryCount() * header.entrySize());
    long offset = header.entriesLba() * disk.sectorSize();
    if (header.entriesLba() < 0
        || header.entriesLba() > MAX_LBA
        || !disk.contains(offset, length)) {
      return damaged(found, which + " entry array lies past the end of the image");
    }
    byte[] entries = disk.read(offset, length);
    if (!header.vouchesFor(entries)) {
      return damaged(found, which + " entry array fails its CRC");
    }
    return new Gpt(found, decode(Bytes.of(entries), (int) header.entrySize()), List.of());
  }

  private static List<Volume> decode(Bytes entries, int entrySize) {
    List<Volume> volumes = new ArrayList<>();
    for (int at = 0; at < entries.length(); at += entrySize) {
      Bytes entry = entries.slice(at, GptEntry.SIZE);
      if (GptEntry.isUsed(entry)) {
        volumes.add(new Volume(at / entrySize + 1, GptEntry.decode(entry)));
      }
    }
    return volumes;
  }

  private static Gpt damaged(Optional<GptHeader> header, String damage) {
    return new Gpt(header, List.of(), List.of(damage));
  }

  private boolean isIntact() {
    return damage.isEmpty();
  }
}
