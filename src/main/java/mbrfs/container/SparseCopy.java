package mbrfs.container;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import mbrfs.disk.Containers;

/** Unpacked bytes in a file in TMPDIR, which has holes for zeros, and no name. */
final class SparseCopy implements Contents {
  /** The copy could not be made, though the compressed file may be whole. */
  static final class NoRoom extends IOException {
    NoRoom(String message) {
      super(message);
    }
  }

  private static final int CHUNK = 256 * 1024;
  private static final int PAGE = 4096;
  private static final byte[] ZEROS = new byte[PAGE];

  /** Holes are known to this grain, which takes 2 MiB of memory for each TiB. */
  private static final int GRAIN = 64 * 1024;

  private static final int LAST_GRAIN = 1 << 26;

  private final BitSet grainsWithData = new BitSet();
  private final Packed packed;
  private final Path folder = Path.of(System.getProperty("java.io.tmpdir"));
  private final FileChannel channel;
  private volatile long size;

  SparseCopy(Packed packed) throws IOException {
    this.packed = packed;
    String name = "mbrfs." + Long.toHexString(ThreadLocalRandom.current().nextLong());
    try {
      // On Linux, DELETE_ON_CLOSE unlinks it at once.
      channel =
          FileChannel.open(
              folder.resolve(name),
              Set.of(
                  StandardOpenOption.CREATE_NEW,
                  StandardOpenOption.READ,
                  StandardOpenOption.WRITE,
                  StandardOpenOption.DELETE_ON_CLOSE),
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (FileSystemException e) {
      throw noRoom("no file can be made there");
    }
  }

  /** Unpacks all of a stream. */
  static SparseCopy of(Packed packed, InputStream stream, long total) throws IOException {
    SparseCopy copy = new SparseCopy(packed);
    try (Meter meter = packed.meter("unpacking", total)) {
      // A container inside is refused before the long wait.
      copy.fill(0, CHUNK, stream, meter::reached);
      packed.requireRaw(Containers.formatByStart(copy));
      copy.fill(copy.size, Long.MAX_VALUE, stream, done -> meter.reached(CHUNK + done));
      return copy;
    } catch (IOException e) {
      copy.close();
      throw e;
    }
  }

  /** Copies up to {@code limit} bytes to a range that holds nothing else. */
  void fill(long start, long limit, InputStream stream, LongConsumer progress) throws IOException {
    byte[] chunk = new byte[CHUNK];
    for (long done = 0; done < limit; ) {
      int count = stream.readNBytes(chunk, 0, (int) Math.min(CHUNK, limit - done));
      if (count == 0) {
        return;
      }
      store(start + done, chunk, count);
      done += count;
      size = Math.max(size, start + done);
      progress.accept(done);
    }
  }

  private void store(long offset, byte[] chunk, int count) throws IOException {
    int run = 0;
    for (int page = 0; page < count; page += PAGE) {
      int end = Math.min(count, page + PAGE);
      if (Arrays.equals(chunk, page, end, ZEROS, 0, end - page)) {
        put(offset, ByteBuffer.wrap(chunk, run, page - run));
        run = end;
      }
    }
    put(offset, ByteBuffer.wrap(chunk, run, count - run));
  }

  private void put(long base, ByteBuffer bytes) throws NoRoom {
    if (bytes.hasRemaining()) {
      noteData(base + bytes.position(), base + bytes.limit());
    }
    try {
      while (bytes.hasRemaining()) {
        channel.write(bytes, base + bytes.position());
      }
    } catch (IOException e) {
      throw noRoom(String.valueOf(e.getMessage()));
    }
  }

  private synchronized void noteData(long from, long to) {
    grainsWithData.set(grain(from), grain(to - 1) + 1);
  }

  /** The last grain stands for all that follow it. */
  private static int grain(long offset) {
    return (int) Math.min(offset / GRAIN, LAST_GRAIN);
  }

  @Override
  public synchronized long nextData(long offset) {
    int next = grainsWithData.nextSetBit(grain(offset));
    return Math.max(offset, next < 0 ? size : (long) next * GRAIN);
  }

  @Override
  public synchronized long nextHole(long from, long to) {
    int clear = grainsWithData.nextClearBit(grain(from));
    long next = Math.max(from, (long) clear * GRAIN);
    return clear <= LAST_GRAIN && next < Math.min(to, size) ? next : to;
  }

  private NoRoom noRoom(String reason) {
    return new NoRoom(
        ("cannot unpack " + packed.name() + " in " + folder + " (" + reason + ");")
            + " set TMPDIR to a folder with enough free space");
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    for (long at = offset; into.hasRemaining(); ) {
      int count = channel.read(into, at);
      if (count < 0) {
        // The file ends with its last bytes that are not zero.
        count = Math.min(PAGE, into.remaining());
        into.put(ZEROS, 0, count);
      }
      at += count;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
