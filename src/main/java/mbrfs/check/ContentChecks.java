package mbrfs.check;

import static mbrfs.check.Finding.Severity.ERROR;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.disk.Slice;
import mbrfs.fs.FileSystem;
import mbrfs.fs.FileSystem.Family;
import mbrfs.fs.ext.ExtVolume;
import mbrfs.table.EntryEditor;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.GptEditor;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Whether what the partitions hold agrees with their entries. */
final class ContentChecks {
  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;

  ContentChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
  }

  void run() throws IOException {
    for (Place place : Place.allIn(table)) {
      Optional<FileSystem> found = survey.fileSystemIn(place.extent());
      if (found.isPresent()) {
        journal(place, found.get());
        size(place, found.get());
      }
    }
    for (Partition partition : table.partitions()) {
      // Of two rivals, advice that suits one could be wrong for the other, which may be live.
      Optional<FileSystem> found = survey.signaturesIn(partition.extent()).certainContent();
      if (found.isPresent() && !survey.isIso() && !partition.entry().holdsOthers()) {
        type(partition, found.get());
        Optional<Bpb> bpb = found.get().bpb();
        if (bpb.isPresent()) {
          new HiddenSectors(survey, partition, bpb.get()).check(findings);
        }
      }
    }
  }

  private void journal(Place place, FileSystem content) throws IOException {
    Extent extent = place.extent();
    Disk range =
        new Slice(survey.disk(), extent.start() * table.sectorSize(), table.bytesPresent(extent));
    if (content.isExt() && ExtVolume.needsReplay(range)) {
      findings.add(
          WARNING,
          "journal-dirty",
          place.name()
              + " is in use or was not unmounted, and its journal has not been replayed, so"
              + " files/ and boot loaders may show old or broken files",
          "once nothing uses it, run e2fsck -p on " + place.name());
    }
  }

  private void size(Place place, FileSystem content) throws IOException {
    Extent extent = place.extent();
    Extent needed = survey.statedExtent(extent).orElse(extent);
    // A hybrid ISO's partitions leave out its padding, or the other partitions inside it.
    boolean hybrid = content.family() == Family.ISO && survey.isIso() && !place.isWholeDisk();
    long room = place.isWholeDisk() ? table.diskBytes() + table.sectorSize() - 1 : bytes(extent);
    if (bytes(needed) <= room || hybrid) {
      return;
    }
    String name = place.name();
    String cause =
        (name + " has " + Sizes.human(bytes(extent)) + " (" + extent.sectors() + " sectors),")
            + (" but its " + content.name() + " has " + Sizes.human(bytes(needed)))
            + (" (" + needed.sectors() + "), so its end is out of reach");
    Optional<String> obstacle = obstacle(place, needed);
    if (obstacle.isPresent()) {
      findings.add(ERROR, "fs-too-large", cause, obstacle.get());
    } else {
      findings.add(
          ERROR,
          "fs-too-large",
          cause,
          ("unless it is to be formatted anew, run repair or write " + needed.sectors() + " to ")
              + (name + ".sectors, and shrink the file system before its partition"),
          new Remedy(
              "give " + name + " " + needed.sectors() + " sectors",
              disk -> grow(disk, extent, needed.sectors())));
    }
  }

  /** What to do instead, where the partition cannot simply grow. */
  private Optional<String> obstacle(Place place, Extent needed) throws IOException {
    if (needed.end() > table.diskSectors()) {
      return Optional.of("the image ends before it does, so get a whole copy, or format it anew");
    }
    Extent gained = needed.from(place.extent().end());
    String choice =
        (", so write to neither until you know which is wanted; this one needs " + needed.sectors())
            + (" in " + place.name() + ".sectors");
    for (Place other : Place.allIn(table)) {
      if (!other.equals(place) && other.extent().overlaps(gained)) {
        return Optional.of(other.name() + " has those sectors now" + choice);
      }
    }
    Optional<VolumeStart> stray = Strays.first(survey.disk(), gained);
    if (stray.isPresent()) {
      return Optional.of("in those sectors, " + Strays.describe(stray.get()) + choice);
    }
    return table
        .governingGpt()
        .filter(gpt -> needed.end() + GptSize.backupSectors(survey, gpt) > table.diskSectors())
        .map(gpt -> "the GPT's backup is in the way, so write +1M to image-size and run repair");
  }

  private long bytes(Extent extent) {
    return extent.sectors() * table.sectorSize();
  }

  /** In both tables of a hybrid. */
  private void grow(Disk disk, Extent old, long sectors) throws IOException {
    for (Gpt.Volume volume : table.gptVolumes()) {
      if (volume.extent().equals(old) && !survey.hasDeadGpt()) {
        new GptEditor(disk, volume.number()).setSectors(sectors);
      }
    }
    for (Partition partition : table.dosPartitions()) {
      if (partition.extent().equals(old)) {
        new EntryEditor(disk, partition.number()).setSectors(sectors);
      }
    }
  }

  private void type(Partition partition, FileSystem content) {
    int type = partition.entry().type();
    int usual = usualType(content);
    if (usual < 0 || suits(type, content.family())) {
      return;
    }
    String cause =
        (partition.name()
                + " holds "
                + content.name()
                + " but has the type "
                + PartitionType.hex(type))
            + (" (" + PartitionType.description(type) + "), by which firmware and Windows go");
    String advice = "write " + PartitionType.hex(usual) + " to " + partition.name() + ".type";
    if (survey.sharesSectors(partition)) {
      findings.add(WARNING, "type-mismatch", cause, "mend its overlap first, which may be why");
    } else if (type == 0 || type == 0xef || type >> 4 == 1) {
      // These say what a partition is for, or hide it, so the content may be what is wrong.
      findings.add(WARNING, "type-mismatch", cause, "format it to suit, or " + advice);
    } else {
      Remedy remedy =
          new Remedy(advice, disk -> new EntryEditor(disk, partition.number()).setType(usual));
      findings.add(WARNING, "type-mismatch", cause, "run repair, or " + advice, remedy);
    }
  }

  private static int usualType(FileSystem content) {
    return switch (content.name()) {
      case "fat12" -> 0x01;
      case "fat16" -> 0x0e;
      default -> content.family().usualType();
    };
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
}
