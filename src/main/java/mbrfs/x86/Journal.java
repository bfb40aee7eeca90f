package mbrfs.x86;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;

/** What the pages of memory held before they were written, from its opening until it is closed. */
public final class Journal implements AutoCloseable {
  private static final int MOST_SPARE = 64;

  private final Memory memory;
  private final Map<Integer, byte[]> before = new HashMap<>();

  Journal(Memory memory) {
    this.memory = memory;
  }

  void keep(int number, Page page) {
    if (!before.containsKey(number)) {
      byte[] copy = memory.sparePages.isEmpty() ? new byte[Page.SIZE] : memory.sparePages.pop();
      System.arraycopy(page.bytes, 0, copy, 0, Page.SIZE);
      before.put(number, copy);
    }
  }

  public int pagesWritten() {
    return before.size();
  }

  /** Whether every byte is as it was, but for those whose physical address passes the test. */
  public boolean isUnchangedBut(IntPredicate exempt) {
    for (Map.Entry<Integer, byte[]> entry : before.entrySet()) {
      byte[] now = memory.page(entry.getKey()).bytes;
      for (int at = difference(entry.getValue(), now, 0);
          at >= 0;
          at = difference(entry.getValue(), now, at + 1)) {
        if (!exempt.test(entry.getKey() << Page.BITS | at)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Reports the physical address of each byte that is no longer as it was. */
  public void forEachChanged(IntConsumer changed) {
    isUnchangedBut(
        address -> {
          changed.accept(address);
          return true;
        });
  }

  /** Puts every byte back, and closes it. */
  public void undo() {
    for (Map.Entry<Integer, byte[]> entry : before.entrySet()) {
      Page page = memory.page(entry.getKey());
      byte[] old = entry.getValue();
      for (int at = page.code == null ? -1 : difference(old, page.bytes, 0);
          at >= 0 && page.code != null;
          at = difference(old, page.bytes, at + 1)) {
        memory.code().invalidate(page.code, entry.getKey() << Page.BITS | at, 1);
      }
      System.arraycopy(old, 0, page.bytes, 0, Page.SIZE);
    }
    close();
  }

  private static int difference(byte[] a, byte[] b, int from) {
    int distance = Arrays.mismatch(a, from, Page.SIZE, b, from, Page.SIZE);
    return distance < 0 ? -1 : from + distance;
  }

  @Override
  public void close() {
    memory.forget(this);
    for (byte[] copy : before.values()) {
      if (memory.sparePages.size() < MOST_SPARE) {
        memory.sparePages.push(copy);
      }
    }
    before.clear();
  }
}
