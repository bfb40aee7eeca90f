package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Maps the pages of a file that are read over and over, such as a partition table's. A mapping is
 * the kernel's own cache, so it shows other programs' writes at once and costs no system call.
 */
final class HotPages {
  private static final int PAGE = 4096;
  private static final int READS_BEFORE_MAPPING = 8;
  private static final int MAX_PAGES = 2048;

  private static final class Page {
    private int reads;
    private volatile @Nullable ByteBuffer mapping;
  }

  private final FileChannel channel;
  private final Map<Long, Page> pages = new ConcurrentHashMap<>();

  /** The channel must be read-only, or Java would lengthen the file to fit a mapping. */
  HotPages(FileChannel channel) {
    this.channel = channel;
  }

  /** The range must lie within the file. Returns false where it has to be read as usual. */
  boolean copy(long offset, byte[] into) {
    for (int done = 0; done < into.length; ) {
      ByteBuffer page = mapping((offset + done) / PAGE);
      if (page == null) {
        return false;
      }
      int within = (int) ((offset + done) % PAGE);
      int count = Math.min(into.length - done, PAGE - within);
      page.get(within, into, done, count);
      done += count;
    }
    return true;
  }

  private @Nullable ByteBuffer mapping(long number) {
    Page page = pages.get(number);
    if (page == null) {
      if (pages.size() >= MAX_PAGES) {
        pages.clear();
      }
      page = new Page();
      pages.put(number, page);
    }
    if (page.mapping == null && ++page.reads == READS_BEFORE_MAPPING) {
      page.mapping = map(number * PAGE);
    }
    return page.mapping;
  }

  private @Nullable ByteBuffer map(long offset) {
    try {
      ByteBuffer content = ByteBuffer.allocate(PAGE);
      channel.read(content, offset);
      // It may be a hole, which tmpfs would fill, or answer with SIGBUS when it has no room.
      if (content.clear().equals(ByteBuffer.allocate(PAGE))) {
        return null;
      }
      return channel.map(FileChannel.MapMode.READ_ONLY, offset, PAGE);
    } catch (IOException unmappable) {
      return null;
    }
  }
}
