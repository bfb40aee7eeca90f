package mbrfs.scan;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Loader;
import mbrfs.check.VolumeStart;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.table.Extent;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptWriter;
import mbrfs.table.TableException;

/** Writes a proposal to an overlay, so that none is printed that fails or does harm. */
final class Rehearsal {
  private Rehearsal() {}

  /**
   * @param volumes the file systems that the table's own sectors must stay out of
   */
  static Optional<String> objection(
      Disk disk, PartitionTable before, Proposal proposal, List<Extent> volumes)
      throws IOException {
    Overlay trial = new Overlay(disk);
    try {
      ScriptWriter.apply(trial, proposal.text());
    } catch (TableException e) {
      // Its line numbers do not count our comments.
      return Optional.of(String.valueOf(e.getMessage()).replaceFirst("^line \\d+: ", ""));
    }
    if (trial.changes().isEmpty()) {
      return Optional.empty();
    }
    List<Extent> old = before.partitions().isEmpty() ? List.of() : before.ownSectors();
    for (Extent own : PartitionTable.read(trial).ownSectors()) {
      for (Extent claimed : own.without(old)) {
        Optional<String> victim = victim(disk, claimed, volumes);
        if (victim.isPresent()) {
          return victim.map(what -> "it would be written over " + what);
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<String> victim(Disk disk, Extent claimed, List<Extent> volumes)
      throws IOException {
    for (Extent volume : volumes) {
      if (volume.overlaps(claimed)) {
        return Optional.of("the file system in " + volume);
      }
    }
    for (long lba = Math.max(1, claimed.start()); lba < claimed.end(); lba++) {
      Optional<String> loader =
          Loader.startingWith(VolumeStart.peek(disk, lba * disk.sectorSize()));
      if (loader.isPresent()) {
        return Optional.of("the " + loader.get() + " at sector " + lba);
      }
    }
    return Optional.empty();
  }
}
