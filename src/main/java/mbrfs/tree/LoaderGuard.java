package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.check.Loader;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptEntry;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.tree.Refusal.Reason;

/** Keeps a GPT from being written over a boot loader, which many boards seek at a fixed sector. */
final class LoaderGuard {
  private static final long ARRAY_LBA = 2;

  private LoaderGuard() {}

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

  /** How to have both a GPT and a loader that starts at this sector. */
  static String remedy(long lba, int sectorSize) {
    long entries = (lba - ARRAY_LBA) * (sectorSize / GptEntry.SIZE);
    return entries > 0
        ? "to have both, write table with the header line table-length: " + entries
        : "use an MBR table on this disk, or zero that sector through gap if it is not needed";
  }

  private static Bytes sector(Disk disk, long lba) throws IOException {
    return Bytes.of(disk.read(lba * disk.sectorSize(), disk.sectorSize()));
  }
}
