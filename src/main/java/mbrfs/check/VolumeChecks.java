package mbrfs.check;

import static java.util.stream.Collectors.joining;
import static mbrfs.check.Finding.Severity.WARNING;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.fs.FatGeometry;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signature;
import mbrfs.fs.Signatures;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;

/** Whether all systems would take each volume for what it is. */
final class VolumeChecks {
  /** Enough clusters of one sector for FAT32, with its tables and what mkfs.fat rounds off. */
  private static final long FAT32_SECTORS = 66_700;

  /** The same for FAT16, with two sectors a cluster. */
  private static final long FAT16_SECTORS = 8_500;

  /** From here on, the clusters that mkfs.fat chooses are small enough for FAT32. */
  private static final long ROOMY_SECTORS = 16 * FAT32_SECTORS;

  private static final List<String> LOADERS = List.of("GRUB", "SYSLINUX", "EXTLINUX", "LILO");

  private final Survey survey;
  private final PartitionTable table;
  private final Findings findings;
  private final List<Place> places;

  VolumeChecks(Survey survey, Findings findings) {
    this.survey = survey;
    this.table = survey.table();
    this.findings = findings;
    this.places = Place.allIn(table);
  }

  void run() throws IOException {
    for (Place place : places) {
      Signatures found = survey.signaturesIn(place.extent());
      if (found.live().isPresent()) {
        clusters(place, found, found.live().get());
        leftovers(place, found, found.live().get());
      }
    }
  }

  private long start(Place place) {
    return place.extent().start() * table.sectorSize();
  }

  private static String file(Place place) {
    return place.isWholeDisk() ? "IMAGE" : place.name();
  }

  private void clusters(Place place, Signatures found, Signature live) throws IOException {
    FileSystem volume = live.fileSystem();
    Optional<Bpb> bpb = volume.bpb().filter(block -> block.family().isFat());
    // Formatting would also destroy a rival that may be the live one.
    if (bpb.isEmpty() || !live.seemsIntact() || !found.isDecided()) {
      return;
    }
    FatGeometry fat = FatGeometry.of(bpb.get(), survey.disk(), start(place));
    if (fat.writtenBits() == fat.countedBits()) {
      return;
    }
    boolean mirrored = found.wrapper().isPresent();
    long bytes = mirrored ? fat.totalBytes() : table.bytesPresent(place.extent());
    String command = mkfs(volume, bytes, place) + " " + (mirrored ? "ARRAY" : file(place));
    findings.add(
        WARNING,
        "fat-clusters",
        (place.name() + " is laid out as FAT" + fat.writtenBits() + " but has " + fat.clusters())
            + (" clusters, so firmware that counts them takes it for FAT" + fat.countedBits()),
        "copy its files elsewhere, run "
            + command
            + ", and put them and any boot loader back"
            + (command.contains("-F 32") && suitsFat16(bytes)
                ? " (-F 16 without -s works too)"
                : ""));
  }

  private boolean suitsFat16(long bytes) {
    return table.sectorSize() == Mbr.SIZE && bytes < ROOMY_SECTORS * Mbr.SIZE;
  }

  /** It keeps the serial number and the label, by which fstab and loaders find the volume. */
  private String mkfs(FileSystem volume, long bytes, Place place) {
    long sectors = bytes / table.sectorSize();
    StringBuilder command = new StringBuilder("mkfs.fat -F ");
    if (sectors >= ROOMY_SECTORS) {
      command.append("32");
    } else if (sectors >= FAT32_SECTORS) {
      command.append("32 -s ").append(Long.highestOneBit(sectors / FAT32_SECTORS));
    } else {
      command.append(sectors >= FAT16_SECTORS ? "16 -s 2" : "12");
    }
    if (table.sectorSize() != Mbr.SIZE) {
      command.append(" -S ").append(table.sectorSize());
    }
    if (place.extent().start() <= Integer.MAX_VALUE) {
      command.append(" -h ").append(place.extent().start());
    }
    if (!volume.uuid().isEmpty()) {
      command.append(" -i ").append(volume.uuid().replace("-", ""));
    }
    if (volume.label().matches("\\w[\\w -]*")) {
      command.append(" -n '").append(volume.label()).append('\'');
    }
    return command.toString();
  }

  private void leftovers(Place place, Signatures found, Signature live) throws IOException {
    List<Signature> others =
        found.leftovers().stream().filter(other -> !liesInAnother(place, other)).toList();
    if (others.isEmpty()) {
      return;
    }
    String kept = live.fileSystem().description();
    String rest = others.stream().map(VolumeChecks::located).collect(joining(" and "));
    String harm = ", so blkid and mount may refuse it or pick the wrong one";
    if (found.isDecided()) {
      findings.add(
          WARNING,
          "leftover-signature",
          place.name() + " holds " + kept + " but also the dead signature of " + rest + harm,
          erasing(place, found, others));
    } else {
      findings.add(
          WARNING,
          "leftover-signature",
          place.name() + " has the signatures of both " + located(live) + " and " + rest + harm,
          "nothing shows which is dead, so open each read-only, copy the files elsewhere, and only"
              + " then zero it and format it anew");
    }
  }

  private static String located(Signature signature) {
    return signature.fileSystem().description() + " at byte " + signature.magics().get(0).offset();
  }

  /** Where partitions overlap, it may be the other's live one. The overlap is the finding then. */
  private boolean liesInAnother(Place place, Signature signature) {
    return signature.magics().stream()
        .map(magic -> new Extent(place.extent().start() + magic.offset() / table.sectorSize(), 1))
        .anyMatch(
            sector ->
                places.stream()
                    .anyMatch(other -> !other.equals(place) && other.extent().overlaps(sector)));
  }

  private String erasing(Place place, Signatures found, List<Signature> dead) throws IOException {
    Signature live = found.live().orElseThrow();
    for (Signature each : dead) {
      if (!live.survivesErasing(each) || isInLoader(place, each)) {
        // blkid's word for a flagged ext4 is none that mount takes.
        String type = live.fileSystem().type().replace("ext4dev", "ext4");
        return "those bytes may be in use, so do not erase them: name the type "
            + (type + " when you open it, or copy the files elsewhere and")
            + " only then zero it and format it anew";
      }
    }
    String types = dead.stream().map(each -> each.fileSystem().type()).collect(joining(","));
    return "run wipefs --backup --all --types " + types + " " + file(place);
  }

  /** A loader that is installed into a partition keeps the parameter block that it finds there. */
  private boolean isInLoader(Place place, Signature signature) throws IOException {
    Bytes first = Bytes.of(survey.disk().read(start(place), Mbr.SIZE));
    return signature.magics().get(0).offset() < Mbr.SIZE
        && LOADERS.stream().anyMatch(first::contains);
  }
}
