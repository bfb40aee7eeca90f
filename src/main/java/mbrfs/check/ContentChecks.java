package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptHeader;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.disk.Slice;
import mbrfs.fs.FileSystem;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.StatedSize;
import mbrfs.fs.ext.ExtVolume;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Whether what the partitions hold agrees with their entries. */
final class ContentChecks {
  private static final List<Integer> SECTOR_SIZES = List.of(512, 1024, 2048, 4096);
  private static final int HIDDEN_SECTORS_OFFSET = 28;

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  ContentChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    volumes();
    if (survey.isIso()) {
      return;
    }
    boolean anyFound = table.governingGpt().isPresent() || !table.chain().logicals().isEmpty();
    for (Partition partition : table.partitions()) {
      Optional<FileSystem> found = survey.fileSystemIn(partition.extent());
      if (found.isPresent()) {
        anyFound = true;
        type(partition, found.get());
        found.get().bpb().ifPresent(bpb -> hiddenSectors(partition, bpb));
      }
    }
    if (!anyFound) {
      sectorSize();
    }
  }

  private void volumes() throws IOException {
    for (Place place : Place.allIn(table)) {
      Optional<FileSystem> found = survey.fileSystemIn(place.extent());
      if (found.isPresent()) {
        journal(place.name(), place.extent(), found.get());
        size(place, found.get());
      }
    }
  }

  private void journal(String name, Extent extent, FileSystem content) throws IOException {
    Disk range =
        new Slice(survey.disk(), extent.start() * table.sectorSize(), table.bytesPresent(extent));
    if (content.isExt() && ExtVolume.needsReplay(range)) {
      findings.add(
          WARNING,
          "journal-dirty",
          name
              + " is in use or was not unmounted, and its journal has not been replayed, so"
              + " files/ and boot loaders may show old or broken files",
          "once nothing uses it, run e2fsck -p on " + name);
    }
  }

  private void size(Place place, FileSystem content) throws IOException {
    String name = place.name();
    Extent extent = place.extent();
    int sector = table.sectorSize();
    long stated = StatedSize.of(content, survey.disk(), extent.start() * sector).orElse(0);
    boolean whole = place.isWholeDisk();
    long room = whole ? table.diskBytes() : extent.sectors() * sector;
    // An ISO's partitions leave out its padding, or the other partitions inside it.
    if (stated <= room || content.family() == Family.ISO) {
      return;
    }
    long needed = (stated + sector - 1) / sector;
    findings.add(
        ERROR,
        "fs-too-large",
        (name + " has " + Sizes.human(room) + " (" + extent.sectors() + " sectors), but its ")
            + (content.name() + " has " + Sizes.human(stated) + " (" + needed + "), so its end")
            + " is out of reach",
        whole
            ? "get a whole copy of the image, or format it anew"
            : ("unless it is to be formatted anew, " + name + ".sectors must be " + needed)
                + " or more until the file system has been shrunk");
  }

  private void type(Partition partition, FileSystem content) {
    int type = partition.entry().type();
    int usual = content.family().usualType();
    if (usual >= 0 && !suits(type, content.family())) {
      findings.add(
          WARNING,
          "type-mismatch",
          partition.name()
              + (" holds " + content.name() + " but has the type " + PartitionType.hex(type))
              + (" (" + PartitionType.description(type) + "), by which firmware and Windows go"),
          "write " + PartitionType.hex(usual) + " to " + partition.name() + ".type");
    }
  }

  /** Types that promise no certain content suit any. */
  private static boolean suits(int type, Family family) {
    return switch (type) {
      case 0x01, 0x04, 0x06, 0x0b, 0x0c, 0x0e, 0x11, 0x14, 0x16, 0x1b, 0x1c, 0x1e, 0xef ->
          family == Family.FAT;
      case 0x07, 0x17 -> family == Family.NTFS;
      case 0x82 -> family == Family.SWAP;
      case 0x83 -> family == Family.LINUX;
      case 0x00 -> false;
      default -> true;
    };
  }

  private void hiddenSectors(Partition partition, Bpb bpb) {
    long start = partition.start();
    long hidden = bpb.hiddenSectors();
    // DOS counts a logical partition's from its EBR, and exFAT lets 0 mean "not given".
    boolean allowed = hidden == partition.entry().start() || hidden == start;
    if (allowed || (bpb.family() == Bpb.Family.EXFAT && hidden == 0)) {
      return;
    }
    findings.add(
        WARNING,
        "hidden-sectors",
        partition.name()
            + (" starts at sector " + start + " but its boot sector says " + hidden)
            + ", which breaks DOS and Windows boot code",
        switch (bpb.family()) {
          case EXFAT -> "format it through a loop device, which knows the offset";
          case NTFS -> "format it with mkntfs -p " + start + inPlace(partition);
          default -> "format it with mkfs.fat -h " + start + inPlace(partition);
        });
  }

  private static String inPlace(Partition partition) {
    StringBuilder octal = new StringBuilder();
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      octal.append('\\').append(Long.toOctalString(partition.start() >> shift & 0xff));
    }
    return " or, to keep its files: printf '"
        + (octal + "' | dd of=" + partition.name())
        + (" bs=1 seek=" + HIDDEN_SECTORS_OFFSET + " conv=notrunc");
  }

  private void sectorSize() throws IOException {
    for (int size : SECTOR_SIZES) {
      if (size != table.sectorSize() && makesSenseWith(size)) {
        findings.add(
            ERROR,
            "sector-size",
            "the table counts sectors of "
                + size
                + " bytes, not "
                + table.sectorSize()
                + ", so every partition shows the wrong bytes",
            "use --sector-size " + size);
        return;
      }
    }
  }

  private boolean makesSenseWith(int size) throws IOException {
    for (Partition partition : table.partitions()) {
      long offset = partition.start() * size;
      long length = Math.min(partition.entry().sectors() * size, table.diskBytes() - offset);
      if (length < size) {
        continue;
      }
      Bytes first = Bytes.of(survey.disk().read(offset, size));
      boolean found =
          partition.entry().isProtective()
              ? first.has(0, GptHeader.MAGIC)
              : FileSystem.at(survey.disk(), offset, length).isPresent();
      if (found) {
        return true;
      }
    }
    return false;
  }
}
