package mbrfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import mbrfs.fs.FileInfo.Kind;
import mbrfs.fs.Piece;
import mbrfs.fs.VolumeException;

/** The bytes of files and links. */
final class Content {
  /** The longest target that Linux takes, with its NUL. */
  private static final int PATH_MAX = 4096;

  private static final byte[] ZEROS = new byte[4096];

  private Content() {}

  static void read(Blocks blocks, Inode inode, long offset, ByteBuffer into) throws IOException {
    inode.requireUnencrypted();
    if (offset < inode.size) {
      int length = (int) Math.min(into.remaining(), inode.size - offset);
      fill(blocks, inode, offset, into.slice(into.position(), length));
      into.position(into.position() + length);
    }
  }

  /** The next hole, or the next data. What cannot be told is data, whose reading says why. */
  static long next(Blocks blocks, Inode inode, boolean hole, long from, long to)
      throws IOException {
    long end = inode.has(Inode.INLINE | Inode.ENCRYPTED) ? 0 : Math.min(to, inode.size);
    long at = from;
    try {
      for (int step = 0; at < end && step < Piece.MOST; step++) {
        Run run = Run.at(blocks, inode, at / blocks.size, Integer.MAX_VALUE);
        if (run.isZeros() == hole) {
          return at;
        }
        at = Math.min(end, (at / blocks.size + run.count()) * blocks.size);
      }
    } catch (VolumeException damaged) {
      // All from here on counts as data.
    }
    return hole ? to : at;
  }

  static List<Piece> pieces(Blocks blocks, Inode inode) throws IOException {
    List<Piece> pieces = new ArrayList<>();
    boolean hasBlocks = inode.kind != Kind.LINK && !inode.has(Inode.INLINE);
    long at = 0;
    for (int step = 0; hasBlocks && at < inode.size && step < Piece.MOST; step++) {
      long wanted = Math.min((inode.size - at - 1) / blocks.size + 1, Integer.MAX_VALUE);
      Run run = Run.at(blocks, inode, at / blocks.size, wanted);
      long length = Math.min(inode.size - at, Math.min(run.count(), wanted) * blocks.size);
      if (!run.isZeros()) {
        pieces.add(new Piece(at, run.start() * blocks.size, length));
      }
      at += length;
    }
    return pieces;
  }

  static String linkTarget(Blocks blocks, Inode inode) throws IOException {
    inode.requireUnencrypted();
    if (inode.size == 0 || inode.size >= Math.min(PATH_MAX, blocks.size)) {
      throw inode.damage("is a link whose target is empty or too long");
    }
    int length = (int) inode.size;
    // The NUL after the target shows that the size has not cut it short.
    ByteBuffer bytes = ByteBuffer.allocate(length + 1);
    if (length < Inode.MAP_LENGTH && !inode.has(Inode.EXTENTS | Inode.INLINE)) {
      copy(inode.map(), 0, bytes);
    } else {
      fill(blocks, inode, 0, bytes);
    }
    Struct stored = new Struct(bytes.clear());
    String target = stored.name(0, length);
    if (target.indexOf('\0') >= 0 || stored.u8(length) != 0) {
      throw inode.damage("is a link whose target does not end where its size says");
    }
    return target;
  }

  private static void fill(Blocks blocks, Inode inode, long offset, ByteBuffer into)
      throws IOException {
    if (inode.has(Inode.INLINE)) {
      Struct rest = InlineData.rest(inode);
      copy(inode.map(), offset, into);
      copy(rest, Math.max(0, offset - Inode.MAP_LENGTH), into);
      // mke2fs leaves a file inline, whatever its size, if it is all one hole.
      zero(into);
      return;
    }
    for (long at = offset; into.hasRemaining(); ) {
      long within = at % blocks.size;
      long wanted = (within + into.remaining() - 1) / blocks.size + 1;
      Run run = Run.at(blocks, inode, at / blocks.size, wanted);
      int length = (int) Math.min(into.remaining(), run.count() * blocks.size - within);
      ByteBuffer part = into.slice(into.position(), length);
      if (run.isZeros()) {
        zero(part);
      } else {
        blocks.read(run.start() * blocks.size + within, part);
      }
      into.position(into.position() + length);
      at += length;
    }
  }

  private static void copy(Struct from, long offset, ByteBuffer into) {
    if (offset < from.length()) {
      from.slice((int) offset, Math.min(into.remaining(), from.length() - (int) offset))
          .copyTo(into);
    }
  }

  private static void zero(ByteBuffer into) {
    while (into.hasRemaining()) {
      into.put(ZEROS, 0, Math.min(ZEROS.length, into.remaining()));
    }
  }
}
