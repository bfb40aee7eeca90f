package mbrfs.fs.fat;

import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** Words what is wrong with a volume. */
final class Damage {
  private Damage() {}

  static VolumeException of(String cause) {
    return new VolumeException(
        Problem.DAMAGED, "the FAT volume is damaged: " + cause + "; run fsck.fat on the partition");
  }
}
