package mbrfs.cli;

import java.nio.ByteBuffer;

/** Standard output for a copy. Where it is a regular file, zeros behind its end become holes. */
final class SparseOutput implements AutoCloseable {
  /** The usual block of a file system. With another size, the holes are only fewer. */
  private static final int BLOCK = 4096;

  private static final int MAX_WRITE = 1 << 16;

  private final boolean toFile = Terminal.isFile();
  private final ByteBuffer zeros = ByteBuffer.allocateDirect(MAX_WRITE);

  /** How many bytes were taken so far, which tells where blocks begin. */
  private long taken;

  /** Zeros that are neither written nor skipped yet. */
  private long owed;

  /** Returns false once the reader has gone. */
  boolean write(ByteBuffer bytes) throws CommandException {
    if (!toFile) {
      return Terminal.write(bytes);
    }
    for (int at = bytes.position(); at < bytes.limit(); ) {
      int data = endOfBlocks(bytes, at, true);
      owed += data - at;
      at = endOfBlocks(bytes, data, false);
      if (at > data) {
        settle(0);
        Terminal.write(bytes.slice(data, at - data));
      }
    }
    taken += bytes.remaining();
    return true;
  }

  /** Returns false once the reader has gone. */
  boolean writeZeros(long count) throws CommandException {
    if (toFile) {
      owed += count;
      taken += count;
    }
    return toFile || fill(count);
  }

  private int endOfBlocks(ByteBuffer bytes, int from, boolean empty) {
    int at = from;
    while (at < bytes.limit()) {
      int within = (int) ((taken + at - bytes.position()) % BLOCK);
      int length = Math.min(BLOCK - within, bytes.limit() - at);
      if (isZeros(bytes, at, length) != empty) {
        break;
      }
      at += length;
    }
    return at;
  }

  private boolean isZeros(ByteBuffer bytes, int at, int length) {
    return bytes.get(at) == 0 && bytes.slice(at, length).equals(zeros.clear().limit(length));
  }

  /** Leaves that many of the zeros owed. */
  private void settle(int left) throws CommandException {
    long count = owed - left;
    owed = left;
    if (count > 0) {
      long overOldBytes = Math.min(count, Terminal.bytesAhead());
      fill(overOldBytes);
      if (count > overOldBytes && !Terminal.skip(count - overOldBytes)) {
        fill(count - overOldBytes);
      }
    }
  }

  private boolean fill(long count) throws CommandException {
    for (long left = count; left > 0; left -= MAX_WRITE) {
      if (!Terminal.write(zeros.clear().limit((int) Math.min(left, MAX_WRITE)))) {
        return false;
      }
    }
    return true;
  }

  /** A seek makes no file longer, so the last byte is always written. */
  @Override
  public void close() throws CommandException {
    if (owed > 0) {
      settle(1);
      owed = 0;
      fill(1);
    }
  }
}
