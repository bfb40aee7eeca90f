package mbrfs.fs;

import java.io.IOException;
import java.util.List;

/** One format's marks in a range, whether or not the rest of it is still there. */
public final class Signature {
  /** Bytes by which the format is known. The offset counts from the start of the range. */
  public record Magic(long offset, int length) {}

  /** Reads beyond the superblock, so it runs only where there is a rival. */
  interface Trial {
    boolean passes() throws IOException;
  }

  /** Tells whether bytes are proven to hold nothing of the file system. */
  interface Spare {
    boolean covers(Magic magic) throws IOException;
  }

  private final FileSystem fileSystem;
  private final List<Magic> magics;
  private final long bytes;
  private final Trial trial;
  private final Spare spare;

  private Signature(
      FileSystem fileSystem, List<Magic> magics, long bytes, Trial trial, Spare spare) {
    this.fileSystem = fileSystem;
    this.magics = List.copyOf(magics);
    this.bytes = bytes;
    this.trial = trial;
    this.spare = spare;
  }

  static Signature of(FileSystem fileSystem, List<Magic> magics) {
    return new Signature(fileSystem, magics, 0, () -> true, magic -> false);
  }

  static Signature of(FileSystem fileSystem, long magicOffset, int magicLength) {
    return of(fileSystem, List.of(new Magic(magicOffset, magicLength)));
  }

  Signature sized(long stated) {
    return new Signature(fileSystem, magics, stated, trial, spare);
  }

  Signature intactIf(Trial test) {
    return new Signature(fileSystem, magics, bytes, test, spare);
  }

  Signature sparing(Spare more) {
    return new Signature(
        fileSystem, magics, bytes, trial, magic -> spare.covers(magic) || more.covers(magic));
  }

  Signature sparing(long from, long to) {
    return sparing(magic -> magic.offset() >= from && magic.offset() + magic.length() <= to);
  }

  public FileSystem fileSystem() {
    return fileSystem;
  }

  /** At least one. With all of them zeroed, blkid no longer finds the format. */
  public List<Magic> magics() {
    return magics;
  }

  /** The size that it states, or 0. */
  public long bytes() {
    return bytes;
  }

  /** False where what its superblock points to is not there. True proves less. */
  public boolean seemsIntact() throws IOException {
    return trial.passes();
  }

  /** Whether the other's magics are proven to lie where this keeps nothing. */
  public boolean survivesErasing(Signature other) throws IOException {
    for (Magic magic : other.magics) {
      if (!(bytes > 0 && magic.offset() >= bytes) && !spare.covers(magic)) {
        return false;
      }
    }
    return true;
  }

  boolean is(String name) {
    return fileSystem.name().equals(name);
  }
}
