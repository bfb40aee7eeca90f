package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.check.Loader;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.fs.FileSystem;
import mbrfs.fs.StatedSize;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/**
 * Keeps a GPT from being written over a boot loader, which many boards seek at a fixed sector, or
 * over the end of a file system.
 */
final class GptGuard {
  private static final long ARRAY_LBA = 2;

  private GptGuard() {}

  /** What it refuses leaves the disk as it was. */
  static ImageTarget.Meaning around(ImageTarget.Meaning meaning) {
    return (disk, text) -> {
      Overlay trial = new Overlay(disk);
      meaning.apply(trial, text);
      PartitionTable after = PartitionTable.read(trial);
      if (after.gpt().isPresent()) {
        PartitionTable before = PartitionTable.read(disk);
        for (Extent own : after.ownSectors()) {
          for (Extent claimed : own.intersection(before.gap()).without(before.ownSectors())) {
            requireNoLoader(disk, before, claimed);
          }
          for (Extent claimed : own.without(before.ownSectors())) {
            requireNoFileSystem(disk, after, claimed);
          }
        }
      }
      for (Patch patch : trial.changes()) {
        patch.applyTo(disk);
      }
    };
  }

  private static void requireNoLoader(Disk disk, PartitionTable before, Extent claimed)
      throws IOException {
    for (long lba = claimed.start(); lba < claimed.end(); lba++) {
      Optional<String> loader = Loader.startingWith(sector(disk, lba));
      if (loader.isPresent()) {
        throw new Refusal(
            Reason.INVALID,
            ("the GPT would be written over the " + loader.get() + " at sector " + lba + "; ")
                + remedy(lba, disk.sectorSize()));
      }
    }
    // Whatever damaged the array and goes on behind it was put there on purpose.
    boolean runsOn =
        before.governingGpt().isPresent()
            && claimed.start() >= ARRAY_LBA
            && claimed.end() <= before.governingGpt().get().firstUsable()
            && !before.gpt().orElseThrow().damage().isEmpty()
            && before.gap().contains(claimed.end())
            && !sector(disk, claimed.end() - 1).isZero()
            && !sector(disk, claimed.end()).isZero();
    if (runsOn) {
      throw new Refusal(
          Reason.INVALID,
          ("other data, such as a boot loader, lies in the GPT's entry array (" + claimed + ")")
              + " and goes on behind it; give table a table-length that ends before the data, or"
              + " zero it through gap");
    }
  }

  /** Zeros may go, since they are back when the backup moves on. */
  private static void requireNoFileSystem(Disk disk, PartitionTable after, Extent claimed)
      throws IOException {
    int size = disk.sectorSize();
    for (Gpt.Volume volume : after.gptVolumes()) {
      long start = volume.extent().start() * size;
      Optional<FileSystem> found = FileSystem.at(disk, start, disk.size() - start);
      long bytes = found.isEmpty() ? 0 : StatedSize.of(found.get(), disk, start).orElse(0);
      Extent lost = claimed.intersection(new Extent(start / size, (bytes + size - 1) / size));
      for (long lba = lost.start(); lba < lost.end(); lba++) {
        if (!sector(disk, lba).isZero()) {
          throw new Refusal(
              Reason.INVALID,
              ("the GPT would be written over data of the " + found.orElseThrow().name() + " in ")
                  + (volume.name() + ", at sector " + lba + "; write +1M to image-size first,")
                  + " or run wipefs -a on that partition if it is not needed");
        }
      }
    }
  }

  /** How to have both a GPT and a loader that starts at this sector. */
  static String remedy(long lba, int sectorSize) {
    long entries = (lba - ARRAY_LBA) * (sectorSize / GptEntry.SIZE);
    return entries > 0
        ? "to have both, add the line table-length: " + entries + " to the script, as with >> table"
        : "use an MBR table on this disk, or zero that sector through gap if it is not needed";
  }

  private static Bytes sector(Disk disk, long lba) throws IOException {
    return Bytes.of(disk.read(lba * disk.sectorSize(), disk.sectorSize()));
  }
}
