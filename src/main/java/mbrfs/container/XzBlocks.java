package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.ArrayCache;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.SeekableXZInputStream;
import org.tukaani.xz.UnsupportedOptionsException;

/**
 * An xz file, of which a block is unpacked when it is first read. It goes to the cache in memory,
 * or to a sparse copy if it is too large for that, or if it has dropped out and is wanted again.
 */
final class XzBlocks implements Contents {
  private static final int MEMORY_LIMIT_KIB = 300 * 1024;

  private final Packed packed;
  private final Disk file;
  private final ArrayCache dictionaries = new BasicArrayCache();
  private final PageCache cache = new PageCache();
  private final BitSet seen = new BitSet();
  private final BitSet copied = new BitSet();
  private final long size;
  private SeekableXZInputStream stream;
  private @Nullable SparseCopy copy;
  private boolean lacksRoom;

  private XzBlocks(Packed packed, Disk file) throws IOException {
    this.packed = packed;
    this.file = file;
    this.stream = newStream();
    this.size = stream.length();
  }

  static Contents open(Packed packed, Disk file) throws IOException {
    try {
      XzBlocks blocks = new XzBlocks(packed, file);
      if (blocks.stream.getBlockCount() > 1 || blocks.size <= PageCache.MAX_BLOCK) {
        return blocks;
      }
      try (blocks) {
        return SparseCopy.of(packed, blocks.stream, blocks.size);
      }
    } catch (IOException e) {
      throw explain(packed, e);
    }
  }

  private SeekableXZInputStream newStream() throws IOException {
    return new SeekableXZInputStream(new DiskStream(file), MEMORY_LIMIT_KIB, dictionaries);
  }

  private static ImageException explain(Packed packed, IOException failure) {
    if (failure instanceof MemoryLimitException || failure instanceof UnsupportedOptionsException) {
      return new ImageException(
          (packed.name() + " needs too much memory or an unknown option (" + failure.getMessage())
              + ("); unpack it: " + packed.command()));
    }
    return packed.explain(failure);
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public synchronized void read(long offset, ByteBuffer into) throws IOException {
    requireRange(offset, into.remaining());
    try {
      for (long at = offset; into.hasRemaining(); ) {
        at += readSome(at, into);
      }
    } catch (IOException e) {
      ImageException explained = explain(packed, e);
      // A stream that has failed stays so, and the other blocks may be whole.
      stream.close();
      stream = newStream();
      throw explained;
    }
  }

  private int readSome(long offset, ByteBuffer into) throws IOException {
    int block = stream.getBlockNumber(offset);
    long start = stream.getBlockPos(block);
    int count = (int) Math.min(into.remaining(), start + stream.getBlockSize(block) - offset);
    int within = (int) ((offset - start) % PageCache.PAGE);
    if (!copied.get(block) && cache.get(offset - within) == null) {
      unpack(block);
    }
    if (copied.get(block)) {
      Objects.requireNonNull(copy).read(offset, into.slice(into.position(), count));
      into.position(into.position() + count);
      return count;
    }
    count = Math.min(count, PageCache.PAGE - within);
    into.put(Objects.requireNonNull(cache.get(offset - within)), within, count);
    return count;
  }

  private void unpack(int block) throws IOException {
    long length = stream.getBlockSize(block);
    boolean fits = length <= PageCache.MAX_BLOCK;
    if (!fits || seen.get(block) && !lacksRoom) {
      try {
        copyOut(block);
        return;
      } catch (SparseCopy.NoRoom e) {
        // Others need the space more than a cache does.
        lacksRoom = true;
        dropCopy();
        if (!fits) {
          throw e;
        }
      }
    }
    stream.seekToBlock(block);
    cache.load(stream.getBlockPos(block), (int) length, stream);
    seen.set(block);
  }

  private void copyOut(int block) throws IOException {
    if (copy == null) {
      copy = new SparseCopy(packed);
    }
    long length = stream.getBlockSize(block);
    stream.seekToBlock(block);
    try (Meter meter = packed.meter("unpacking a block of", length)) {
      copy.fill(stream.getBlockPos(block), length, stream, meter::reached);
    }
    copied.set(block);
  }

  private void dropCopy() throws IOException {
    copied.clear();
    if (copy != null) {
      copy.close();
      copy = null;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    stream.close();
    dropCopy();
  }
}
