package mbrfs.table;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.GptSlot;
import mbrfs.disk.Disk;

/** A GPT that is being changed. What is not set stays as it was, the places of the arrays too. */
final class GptDraft {
  static final int USUAL_LENGTH = 128;

  /** In bytes. Boards keep their loaders within the first 16 MiB. */
  static final long MAX_SEARCH = 32 << 20;

  private static final long USUAL_ARRAY_LBA = 2;

  private final PartitionTable before;
  private final Bytes model;
  private final int entrySize;
  private final List<GptSlot> slots;
  private String diskGuid;
  private Extent usable;
  private long arrayLba = USUAL_ARRAY_LBA;
  private long backupLba;
  private long backupArrayLba;

  private GptDraft(PartitionTable before, Bytes model, int entrySize, List<GptSlot> slots) {
    this.before = before;
    this.model = model;
    this.entrySize = entrySize;
    this.slots = new ArrayList<>(slots);
    this.diskGuid = "";
    this.usable = new Extent(0, 0);
  }

  /** One with no entries, for the whole disk. */
  static GptDraft blank(PartitionTable table) {
    GptDraft draft =
        new GptDraft(table, GptHeader.blank(table.sectorSize()), GptEntry.SIZE, List.of());
    draft.diskGuid = UUID.randomUUID().toString();
    draft.setLength(USUAL_LENGTH);
    draft.endAt(table.diskSectors());
    return draft;
  }

  /** That of the disk, if one of its copies is whole. */
  static Optional<GptDraft> of(Disk disk, PartitionTable table) throws IOException {
    Optional<GptCopy> whole = table.gptCopies().flatMap(GptCopies::whole);
    if (whole.isEmpty()) {
      return Optional.empty();
    }
    GptCopies copies = table.gptCopies().get();
    GptHeader header = whole.get().header().orElseThrow();
    GptDraft draft =
        new GptDraft(table, whole.get().sector(), (int) header.entrySize(), whole.get().slots());
    draft.diskGuid = header.diskGuid();
    draft.setUsable(header.firstUsable(), header.lastUsable());
    draft.backupLba = copies.first().isWhole() ? header.otherLba() : header.lba();
    draft.backupArrayLba =
        copies.backup().isWhole()
            ? copies.backup().header().orElseThrow().entriesLba()
            : draft.backupLba - draft.arraySectors();
    Optional<GptHeader> first = copies.first().header();
    draft.arrayLba = first.isPresent() ? first.get().entriesLba() : draft.findArray(disk);
    return Optional.of(draft);
  }

  /** Only the first header says where its array is, so without it a moved one has to be sought. */
  private long findArray(Disk disk) throws IOException {
    byte[] array = array();
    int size = disk.sectorSize();
    long end = Math.min(Math.min(usable.start(), disk.sectors()), MAX_SEARCH / size);
    if (Bytes.of(array).isZero() || end <= USUAL_ARRAY_LBA) {
      return USUAL_ARRAY_LBA;
    }
    byte[] front = disk.read(0, (int) end * size);
    // From the back, as moving an array leaves the old one in place.
    for (long lba = end - arraySectors(); lba > USUAL_ARRAY_LBA; lba--) {
      int at = (int) lba * size;
      if (Arrays.equals(front, at, at + array.length, array, 0, array.length)) {
        return lba;
      }
    }
    return USUAL_ARRAY_LBA;
  }

  int length() {
    return slots.size();
  }

  /** Entries count from 1. */
  GptSlot slot(int number) {
    return slots.get(number - 1);
  }

  void put(int number, GptSlot slot) {
    slots.set(number - 1, slot);
  }

  GptSlot emptySlot() {
    return GptSlot.empty(entrySize);
  }

  /** Frees all entries, and makes room for this many. */
  void setLength(int count) {
    boolean resized = count != slots.size();
    slots.clear();
    slots.addAll(Collections.nCopies(count, emptySlot()));
    backupArrayLba = resized ? backupLba - arraySectors() : backupArrayLba;
  }

  void setDiskGuid(String guid) {
    diskGuid = guid;
  }

  Extent usable() {
    return usable;
  }

  void setUsable(long first, long last) {
    // A header may say anything, and sums of its numbers must not overflow.
    long start = Math.max(0, Math.min(first, Gpt.MAX_LBA));
    usable = new Extent(start, Math.max(-1, Math.min(last, Gpt.MAX_LBA)) + 1 - start);
  }

  /** Puts the backup at the end of a disk of this size, and makes all before it usable. */
  void endAt(long diskSectors) {
    if (backupLba != diskSectors - 1) {
      backupLba = diskSectors - 1;
      backupArrayLba = backupLba - arraySectors();
    }
    setUsable(usable.start(), backupArrayLba - 1);
  }

  long backupLba() {
    return backupLba;
  }

  Extent firstArray() {
    return new Extent(arrayLba, arraySectors());
  }

  Extent backupArray() {
    return new Extent(backupArrayLba, arraySectors());
  }

  /** Whether its first array leaves room for a boot loader where the usual one would not. */
  boolean makesRoom() {
    return arrayLba != USUAL_ARRAY_LBA || slots.size() < USUAL_LENGTH;
  }

  /** Both headers and both arrays. */
  List<Extent> ownSectors() {
    return List.of(new Extent(1, 1), firstArray(), backupArray(), new Extent(backupLba, 1));
  }

  /** Whether sector 0, the headers and the arrays lie apart, in that order, on such a disk. */
  boolean fits(long diskSectors) {
    return arrayLba > 1
        && arrayLba < diskSectors
        && firstArray().end() <= backupArrayLba
        && backupArray().end() <= backupLba
        && backupLba < diskSectors;
  }

  private long arraySectors() {
    return ((long) slots.size() * entrySize + before.sectorSize() - 1) / before.sectorSize();
  }

  private byte[] array() {
    ByteArrayOutputStream array = new ByteArrayOutputStream();
    slots.forEach(slot -> array.writeBytes(slot.bytes().toArray()));
    return array.toByteArray();
  }

  /** Writes both copies. {@link WriteOrder} says in which order they must reach the image. */
  void write(Disk disk) throws IOException {
    clearOldBackup(disk);
    writeCopy(disk, backupLba, 1, backupArrayLba);
    writeCopy(disk, 1, backupLba, arrayLba);
  }

  /** Left where it was, a search for lost tables would find it in the middle of a partition. */
  private void clearOldBackup(Disk disk) throws IOException {
    Optional<GptCopy> old = before.gptCopies().map(GptCopies::backup).filter(GptCopy::isWhole);
    if (old.isPresent() && old.get().header().orElseThrow().lba() != backupLba) {
      for (Extent own : old.get().sectors()) {
        for (Extent free : own.from(USUAL_ARRAY_LBA).without(before.partitioned())) {
          disk.write(
              free.start() * disk.sectorSize(), new byte[(int) free.sectors() * disk.sectorSize()]);
        }
      }
    }
  }

  private void writeCopy(Disk disk, long lba, long otherLba, long entriesLba) throws IOException {
    byte[] array = array();
    GptHeader header =
        new GptHeader(
            lba,
            otherLba,
            usable.start(),
            usable.end() - 1,
            diskGuid,
            entriesLba,
            slots.size(),
            entrySize,
            GptHeader.crc(array));
    disk.write(entriesLba * disk.sectorSize(), array);
    disk.write(lba * disk.sectorSize(), header.encodeOver(model));
  }
}
