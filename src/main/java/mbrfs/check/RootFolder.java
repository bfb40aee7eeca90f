package mbrfs.check;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import mbrfs.disk.Disk;
import mbrfs.disk.Slice;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.ext.ExtVolume;
import mbrfs.fs.fat.FatVolume;
import mbrfs.table.Extent;

/** The names at the top of a file system, which show whether it is used, and for what. */
final class RootFolder {
  private RootFolder() {}

  /** In lower case. A folder that was overwritten has none. Absent where they are not known. */
  static Optional<Set<String>> namesIn(Survey survey, Extent extent, FileSystem content) {
    if (!content.isExt() && content.family() != FileSystem.Family.FAT) {
      return Optional.empty();
    }
    Set<String> names = new HashSet<>();
    try {
      long start = extent.start() * survey.table().sectorSize();
      Disk range = new Slice(survey.disk(), start, survey.table().bytesPresent(extent));
      Volume volume = content.isExt() ? ExtVolume.open(range) : FatVolume.open(range);
      volume.list(List.of(), name -> names.add(name.toLowerCase(Locale.ROOT)));
    } catch (VolumeException e) {
      return e.problem() == Problem.DAMAGED ? Optional.of(Set.of()) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
    names.removeAll(List.of(".", "..", "lost+found"));
    return Optional.of(names);
  }
}
