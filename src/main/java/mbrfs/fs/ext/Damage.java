package mbrfs.fs.ext;

import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;

/** The one form of every complaint about what a volume holds. */
final class Damage {
  private Damage() {}

  static VolumeException of(String cause) {
    return new VolumeException(
        Problem.DAMAGED, "the ext volume is damaged: " + cause + "; run e2fsck on the partition");
  }

  static VolumeException inInode(long number, String predicate) {
    return of("inode " + number + " " + predicate);
  }
}
