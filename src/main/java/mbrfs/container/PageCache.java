package mbrfs.container;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last used pages of unpacked blocks, by their offset. For one thread at a time. */
final class PageCache {
  static final int PAGE = 64 * 1024;

  /** The size of the blocks that xz makes by default. */
  static final int MAX_BLOCK = 24 << 20;

  private static final int MAX_ARRAYS = (MAX_BLOCK + (2 << 20)) / PAGE;

  /** Pages of zeros share one array, so there may be more of them. */
  private static final int MAX_PAGES = 16 * 1024;

  private static final byte[] ZEROS = new byte[PAGE];

  private final Map<Long, byte[]> pages = new LinkedHashMap<>(16, 0.75f, true);

  /** Arrays are used again, since as garbage they would double the heap. */
  private final List<byte[]> spare = new ArrayList<>();

  private int arrays;

  byte @Nullable [] get(long offset) {
    return pages.get(offset);
  }

  /** Keeps nothing unless all was read, since a block's checksum is at its end. */
  void load(long start, int length, InputStream block) throws IOException {
    List<byte[]> loaded = new ArrayList<>();
    try {
      for (int done = 0; done < length; done += PAGE) {
        byte[] page = take();
        loaded.add(page);
        int count = Math.min(PAGE, length - done);
        if (block.readNBytes(page, 0, count) < count) {
          throw new EOFException();
        }
        if (Arrays.equals(page, 0, count, ZEROS, 0, count)) {
          release(loaded.set(loaded.size() - 1, ZEROS));
        }
      }
    } catch (IOException e) {
      loaded.forEach(this::release);
      throw e;
    }
    for (int i = 0; i < loaded.size(); i++) {
      release(pages.put(start + (long) i * PAGE, loaded.get(i)));
    }
  }

  private byte[] take() {
    Iterator<byte[]> oldest = pages.values().iterator();
    while (pages.size() > MAX_PAGES || spare.isEmpty() && arrays == MAX_ARRAYS) {
      release(oldest.next());
      oldest.remove();
    }
    if (spare.isEmpty()) {
      arrays++;
      return new byte[PAGE];
    }
    return spare.remove(spare.size() - 1);
  }

  private void release(byte @Nullable [] page) {
    if (page != null && page != ZEROS) {
      spare.add(page);
    }
  }
}
