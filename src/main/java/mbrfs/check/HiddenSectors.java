package mbrfs.check;

import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;
import mbrfs.table.Partition;

/** Whether a FAT, exFAT or NTFS volume knows where it starts. */
final class HiddenSectors {
  private static final int FIELD = 28;
  private static final int FAT32_BACKUP = 50;
  private static final int NTFS_SECTORS = 40;
  private static final int EXFAT_FIELD = 64;

  /** exFAT has two such regions, each with a checksum of the others in its last sector. */
  private static final int EXFAT_REGION = 12;

  private final Survey survey;
  private final Partition partition;
  private final Bpb bpb;
  private final long origin;

  HiddenSectors(Survey survey, Partition partition, Bpb bpb) {
    this.survey = survey;
    this.partition = partition;
    this.bpb = bpb;
    this.origin = partition.start() * survey.table().sectorSize();
  }

  void check(Findings findings) throws IOException {
    long start = partition.start();
    long hidden = bpb.hiddenSectors();
    // DOS counts a logical partition's from its EBR, and exFAT lets 0 mean "not given".
    if (hidden == partition.entry().start()
        || hidden == start
        || (isExfat() && hidden == 0)
        || (!isExfat() && start > Entry.MAX_LBA)) {
      return;
    }
    String cause =
        (partition.name() + " starts at sector " + start + " but its boot sector says " + hidden)
            + ", which breaks DOS and Windows boot code";
    List<Long> copies = copies();
    String anew = bpb.family() == Bpb.Family.NTFS ? "mkntfs -p " : "mkfs.fat -h ";
    if (copies.isEmpty()) {
      findings.add(
          WARNING, "hidden-sectors", cause, "check the volume, whose boot sectors are damaged");
      return;
    }
    Remedy remedy =
        new Remedy(
            "write " + start + " into " + partition.name() + "'s boot sectors",
            disk -> mend(disk, copies));
    findings.add(
        WARNING,
        "hidden-sectors",
        cause,
        isExfat()
            ? "run repair, which keeps its files"
            : "run repair, which keeps its files, or format it with " + anew + start + " next time",
        remedy.claiming(copies.stream().map(this::sectorsOf).toList()));
  }

  private boolean isExfat() {
    return bpb.family() == Bpb.Family.EXFAT;
  }

  private int copyBytes() {
    return isExfat() ? EXFAT_REGION * bpb.bytesPerSector() : Mbr.SIZE;
  }

  private Extent sectorsOf(long offset) {
    int size = survey.table().sectorSize();
    return new Extent(offset / size, (offset % size + copyBytes() + size - 1) / size);
  }

  /** The offsets of the boot sector and its backup, but of none that is something else. */
  private List<Long> copies() throws IOException {
    Bytes first = Bytes.of(survey.disk().read(origin, Mbr.SIZE));
    long backup =
        switch (bpb.family()) {
          case FAT32 -> first.u16(FAT32_BACKUP) < first.u16(14) ? first.u16(FAT32_BACKUP) : 0;
          case NTFS -> Math.max(0, Math.min(first.u64(NTFS_SECTORS), 1L << 40));
          case EXFAT -> EXFAT_REGION;
          case FAT12, FAT16 -> 0;
        };
    List<Long> places = new ArrayList<>(List.of(0L));
    if (backup > 0) {
      places.add(backup * bpb.bytesPerSector());
    }
    long room = survey.table().bytesPresent(partition.extent());
    if (bpb.family() == Bpb.Family.NTFS) {
      // Windows looks at the partition's end, wherever the volume ends.
      places.add(room - bpb.bytesPerSector());
    }
    List<Long> copies = new ArrayList<>();
    for (long place : places.stream().distinct().toList()) {
      if (place >= 0 && place + copyBytes() <= room && isCopy(origin + place, first)) {
        copies.add(origin + place);
      }
    }
    return copies.contains(origin) ? copies : List.of();
  }

  private boolean isCopy(long offset, Bytes first) throws IOException {
    if (copyBytes() < Mbr.SIZE) {
      return false;
    }
    Bytes bytes = Bytes.of(survey.disk().read(offset, copyBytes()));
    if (isExfat()) {
      // A new checksum must not vouch for damage.
      return bytes.has(3, "EXFAT   ") && (int) bytes.u32(copyBytes() - 4) == checksum(bytes);
    }
    int serial = bpb.family() == Bpb.Family.NTFS ? 72 : 11;
    return bytes.slice(11, 6).equals(first.slice(11, 6)) && bytes.u32(serial) == first.u32(serial);
  }

  private void mend(Disk disk, List<Long> copies) throws IOException {
    for (long offset : copies) {
      ByteBuffer copy =
          ByteBuffer.wrap(disk.read(offset, copyBytes())).order(ByteOrder.LITTLE_ENDIAN);
      if (isExfat()) {
        int sum = checksum(Bytes.of(copy.putLong(EXFAT_FIELD, partition.start()).array()));
        for (int at = copyBytes() - bpb.bytesPerSector(); at < copyBytes(); at += 4) {
          copy.putInt(at, sum);
        }
      } else {
        copy.putInt(FIELD, (int) partition.start());
      }
      disk.write(offset, copy.array());
    }
  }

  private int checksum(Bytes region) {
    int sum = 0;
    for (int at = 0; at < copyBytes() - bpb.bytesPerSector(); at++) {
      // The flags and the share in use change without it.
      if (at != 106 && at != 107 && at != 112) {
        sum = Integer.rotateRight(sum, 1) + region.u8(at);
      }
    }
    return sum;
  }
}
