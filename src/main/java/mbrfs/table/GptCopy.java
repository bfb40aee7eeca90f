package mbrfs.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.GptSlot;
import mbrfs.disk.Disk;

/**
 * One of the two copies of a GPT.
 *
 * @param sector that of the header, where there is one
 * @param slots all entries, free ones too; none unless the copy is whole
 * @param damage empty where the copy is whole
 */
record GptCopy(
    Optional<GptHeader> header, Bytes sector, List<GptSlot> slots, Optional<String> damage) {
  private static final int MAX_ENTRY_SIZE = 1024;

  static GptCopy read(Disk disk, long lba, String which) throws IOException {
    if (lba < 1 || lba >= disk.sectors()) {
      return damaged(Optional.empty(), which + " header lies past the end of the image");
    }
    byte[] sector = disk.read(lba * disk.sectorSize(), disk.sectorSize());
    Optional<GptHeader> found = GptHeader.decode(sector);
    if (found.isEmpty() || found.get().lba() != lba) {
      return damaged(
          Optional.empty(), which + " header, at sector " + lba + ", is missing or fails its CRC");
    }
    GptHeader header = found.get();
    if (header.entryCount() > Gpt.MAX_ENTRIES
        || header.entrySize() < GptEntry.SIZE
        || header.entrySize() > MAX_ENTRY_SIZE) {
      return damaged(
          found,
          which
              + (" header asks for more than " + Gpt.MAX_ENTRIES)
              + " entries, or for odd-sized ones");
    }
    int length = (int) (header.entryCount() * header.entrySize());
    long offset = header.entriesLba() * disk.sectorSize();
    if (header.entriesLba() < 0
        || header.entriesLba() > Gpt.MAX_LBA
        || !disk.contains(offset, length)) {
      return damaged(found, which + " entry array lies past the end of the image");
    }
    byte[] entries = disk.read(offset, length);
    if (!header.vouchesFor(entries)) {
      return damaged(found, which + " entry array fails its CRC");
    }
    return new GptCopy(
        found,
        Bytes.of(sector),
        slots(Bytes.of(entries), (int) header.entrySize()),
        Optional.empty());
  }

  static List<GptSlot> slots(Bytes entries, int size) {
    List<GptSlot> slots = new ArrayList<>();
    for (int at = 0; at < entries.length(); at += size) {
      slots.add(new GptSlot(entries.slice(at, size)));
    }
    return slots;
  }

  static GptCopy damaged(Optional<GptHeader> header, String damage) {
    return new GptCopy(header, Bytes.of(new byte[0]), List.of(), Optional.of(damage));
  }

  boolean isWhole() {
    return damage.isEmpty();
  }

  /** Its header, and its array unless that may have been written over. */
  List<Extent> sectors() {
    List<Extent> own = new ArrayList<>();
    header.ifPresent(found -> own.add(new Extent(found.lba(), 1)));
    if (isWhole()) {
      GptHeader found = header.orElseThrow();
      long bytes = found.entryCount() * found.entrySize();
      own.add(new Extent(found.entriesLba(), (bytes + sector.length() - 1) / sector.length()));
    }
    return own;
  }
}
