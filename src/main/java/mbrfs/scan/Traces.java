package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import mbrfs.check.VolumeStart;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptHeader;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.fs.FileSystem;
import mbrfs.fs.ext.ExtOutline;

/** Examines the places that a {@link Search} brings up, and keeps what they hold. */
final class Traces {
  /** Of each kind. It bounds the memory, and the ranking, which compares pairs. */
  static final int MAX = 1024;

  private final Disk disk;
  private final int sectorSize;
  private final NavigableMap<Long, Find> finds = new TreeMap<>();
  private final NavigableMap<Long, Ebr> ebrs = new TreeMap<>();
  private final NavigableSet<Long> gptHeaders = new TreeSet<>();
  private int gptSectorSize;

  Traces(Disk disk) {
    this.disk = disk;
    this.sectorSize = disk.sectorSize();
    this.gptSectorSize = sectorSize;
  }

  /** In the order of the disk, like the other lists. */
  List<Find> finds() {
    return List.copyOf(finds.values());
  }

  Optional<Find> findAt(long lba) {
    return Optional.ofNullable(finds.get(lba));
  }

  List<Ebr> ebrs() {
    return List.copyOf(ebrs.values());
  }

  /** The sectors of the GPT headers that lie where they say. */
  List<Long> gptHeaders() {
    return List.copyOf(gptHeaders);
  }

  /** The disk's own, unless the only GPT headers are in place by another. */
  int gptSectorSize() {
    return gptHeaders.isEmpty() ? gptSectorSize : sectorSize;
  }

  boolean isFull() {
    return finds.size() >= MAX || ebrs.size() >= MAX;
  }

  /** Looks for a file system that starts at this byte. */
  void tryStart(long offset) throws IOException {
    if (isOpen(offset)) {
      Optional<VolumeStart> volume = VolumeStart.at(disk, offset);
      if (volume.isPresent()) {
        add(volume.get(), offset, false);
      }
    }
  }

  private boolean isOpen(long offset) {
    return offset >= 0
        && offset % sectorSize == 0
        && finds.size() < MAX
        && !finds.containsKey(offset / sectorSize);
  }

  /** Looks for a table sector, a superblock or a boot sector at this byte, be it a backup. */
  void trySector(long position) throws IOException {
    Bytes sector = peek(disk, position);
    if (sector.has(0, GptHeader.MAGIC)) {
      GptHeader.decode(sector.toArray()).ifPresent(header -> gpt(header, position));
    } else if (sector.u16(0x38) == 0xef53) {
      ext(position);
    }
    tryLuks(position);
    if (sector.u16(510) != 0xaa55) {
      return;
    }
    Optional<Bpb> bpb = Bpb.decode(sector.toArray());
    if (bpb.isPresent()) {
      tryStart(position);
      long back = VolumeStart.backupDistance(bpb.get(), sector);
      if (back > 0 && VolumeStart.hasIndex(bpb.get(), sector, disk, position - back)) {
        restore(position - back, sector.toArray(), position);
      }
    } else if (position % sectorSize == 0 && ebrs.size() < MAX) {
      Ebr.decode(position / sectorSize, sector.toArray()).ifPresent(e -> ebrs.put(e.lba(), e));
    }
  }

  /** Looks for the second header of LUKS2 at this byte. */
  void tryLuks(long position) throws IOException {
    Bytes header = peek(disk, position);
    long back = Luks.distance(header);
    if (back > 0) {
      restore(position - back, Luks.asFirst(header), position);
    }
  }

  private void gpt(GptHeader header, long position) {
    for (int size = 512; size <= 4096; size *= 2) {
      if (position % size != 0 || position / size != header.lba()) {
        continue;
      }
      if (size != sectorSize) {
        gptSectorSize = size;
      } else if (gptHeaders.size() < MAX) {
        gptHeaders.add(header.lba());
      }
    }
  }

  private void ext(long position) throws IOException {
    ExtOutline ext = ExtOutline.at(disk, position).orElse(null);
    if (ext == null || !isOpen(ext.start())) {
      return;
    }
    if (!ext.isBackup()) {
      tryStart(ext.start());
      return;
    }
    // One alone may be a piece of a fragmented image file, whose start would come out wrong.
    ExtOutline.Backups backups = ext.backups();
    if (backups.present() >= (backups.sought() == 1 ? 1 : 2) || ext.hasRoot()) {
      byte[] head = new byte[2 * ExtOutline.SUPERBLOCK];
      byte[] copy = disk.read(position, ExtOutline.SUPERBLOCK);
      copy[ExtOutline.GROUP_FIELD] = 0;
      copy[ExtOutline.GROUP_FIELD + 1] = 0;
      System.arraycopy(copy, 0, head, ExtOutline.SUPERBLOCK, copy.length);
      restore(ext.start(), head, position);
    }
  }

  /** Reads a file system as it would be with its backup put in place. */
  private void restore(long start, byte[] head, long seenAt) throws IOException {
    tryStart(start);
    if (isOpen(start) && disk.contains(start, head.length)) {
      Overlay mended = new Overlay(disk);
      mended.write(start, head);
      Optional<FileSystem> content = FileSystem.at(mended, start, disk.size() - start);
      if (content.isPresent()) {
        add(VolumeStart.of(content.get(), mended, start), seenAt, true);
      }
    }
  }

  private void add(VolumeStart volume, long seenAt, boolean byBackup) throws IOException {
    finds.put(volume.extent().start(), Inspection.of(disk, volume, seenAt, byBackup));
  }
}
