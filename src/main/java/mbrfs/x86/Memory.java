package mbrfs.x86;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Physical memory, allocated as it is touched. An access takes the fast path where its page is in
 * {@code readable} or {@code writable}; a page that needs attention is simply left out of those.
 */
public final class Memory implements Stateful {
  /** A device that answers for a range of addresses, a byte at a time. */
  public interface Window {
    int read(int physical);

    void write(int physical, int value);
  }

  /** Hears of a write before it happens. */
  public interface Watcher {
    void writing(int physical, int length);
  }

  public static final int SIZE = 256 << 20;
  public static final int MEBIBYTE = 1 << 20;

  private static final int PAGES = SIZE >>> Page.BITS;
  private static final int APIC_MEBIBYTE = 0xfee;
  private static final int IO_APIC_MEBIBYTE = 0xfec;
  private static final byte[] ZEROS = new byte[Page.SIZE];
  private static final byte[] OPEN_BUS = new byte[Page.SIZE];

  static {
    Arrays.fill(OPEN_BUS, (byte) 0xff);
  }

  private final transient @Nullable Page[] pages = new Page[PAGES];
  final transient byte[] @Nullable [] readable = new byte[PAGES][];
  final transient byte[] @Nullable [] writable = new byte[PAGES][];
  private final transient byte[] discarded = new byte[Page.SIZE];
  private final @Nullable IntUnaryOperator garbage;
  private final transient List<Integer> madeWritable = new ArrayList<>();
  private final transient List<Journal> journals = new ArrayList<>();

  /** Journals come and go by the thousand, and hand their copies on. */
  final transient Deque<byte[]> sparePages = new ArrayDeque<>();

  private final transient CodeCache code = new CodeCache(this);
  private transient @Nullable IntConsumer firstPageReader;
  private transient @Nullable Journal checkpoint;
  private transient @Nullable CardMemory card;
  transient boolean hasOddMebibyte;
  private int addressMask = -1;

  /** Memory that starts with the byte that {@code garbage} gives for each address, or zeros. */
  public Memory(@Nullable IntUnaryOperator garbage) {
    this.garbage = garbage;
  }

  /** Whether there is RAM at a physical address. */
  public static boolean has(int physical) {
    return physical >= 0 && physical < SIZE;
  }

  /** Gives the machine's one adapter with RAM of its own a range of whole pages. */
  public CardMemory addCard(int start, int size) {
    card = new CardMemory(this, start, size);
    return card;
  }

  /** Reads 1, 2 or 4 bytes as an unsigned little-endian number. */
  public int read(int address, int size) {
    int number = physical(address) >>> Page.BITS;
    int offset = address & Page.MASK;
    byte[] bytes = number < PAGES ? readable[number] : null;
    if (bytes == null || offset > Page.SIZE - size) {
      return readSlowly(address, size);
    }
    return LittleEndian.get(bytes, offset, size);
  }

  private int readSlowly(int address, int size) {
    if (firstPageReader != null && reportsReadsOf(physical(address))) {
      firstPageReader.accept(physical(address));
    }
    int value = 0;
    for (int i = 0; i < size; i++) {
      Window window = window(address + i);
      int part = window == null ? peek(address + i, 1) : window.read(physical(address + i)) & 0xff;
      value |= part << 8 * i;
    }
    return value;
  }

  /** Reads on behalf of someone other than the guest, and sees the RAM behind a window. */
  public int peek(int address, int size) {
    int value = 0;
    for (int i = 0; i < size; i++) {
      value |= (source(address + i)[address + i & Page.MASK] & 0xff) << 8 * i;
    }
    return value;
  }

  public void write(int address, int size, int value) {
    int number = physical(address) >>> Page.BITS;
    int offset = address & Page.MASK;
    byte[] bytes = number < PAGES ? writable[number] : null;
    if (bytes == null || offset > Page.SIZE - size) {
      writeSlowly(address, size, value);
    } else {
      LittleEndian.put(bytes, offset, size, value);
    }
  }

  private void writeSlowly(int address, int size, int value) {
    Window window = window(address);
    if (window == null && size <= room(address)) {
      LittleEndian.put(target(address, size), address & Page.MASK, size, value);
    } else if (window != null && size == 1) {
      window.write(physical(address), value & 0xff);
    } else {
      for (int i = 0; i < size; i++) {
        write(address + i, 1, value >> 8 * i);
      }
    }
  }

  /** Writes a byte to the RAM behind a window. */
  public void poke(int address, int value) {
    target(address, 1)[address & Page.MASK] = (byte) value;
  }

  public byte[] bytes(int address, int length) {
    byte[] bytes = new byte[length];
    for (int done = 0; done < length; done += room(address + done)) {
      int at = address + done;
      System.arraycopy(source(at), at & Page.MASK, bytes, done, Math.min(length - done, room(at)));
    }
    return bytes;
  }

  public void load(int address, byte[] bytes) {
    for (int done = 0; done < bytes.length; done += room(address + done)) {
      int at = address + done;
      int count = Math.min(bytes.length - done, room(at));
      if (window(at) == null) {
        System.arraycopy(bytes, done, target(at, count), at & Page.MASK, count);
      } else {
        for (int i = 0; i < count; i++) {
          write(at + i, 1, bytes[done + i]);
        }
      }
    }
  }

  /** Copies upwards, so the target must not start inside the source. */
  public void copy(int from, int to, int length) {
    int done = 0;
    while (done < length) {
      int count = Math.min(length - done, Math.min(room(from + done), room(to + done)));
      if (window(from + done) == null && window(to + done) == null) {
        byte[] target = target(to + done, count);
        System.arraycopy(
            source(from + done), from + done & Page.MASK, target, to + done & Page.MASK, count);
      } else {
        for (int i = done; i < done + count; i++) {
          write(to + i, 1, read(from + i, 1));
        }
      }
      done += count;
    }
  }

  /** Whether the bytes at an address are still what they were at power-on. */
  public boolean looksUntouched(int address, int length) {
    for (int i = 0; i < length; i++) {
      int initial = garbage == null ? 0 : garbage.applyAsInt(physical(address + i)) & 0xff;
      if (peek(address + i, 1) != initial) {
        return false;
      }
    }
    return true;
  }

  /** Whether it is certain that some of a range, of at most a page, has never been written. */
  public boolean isUnwritten(int address, int length) {
    if (garbage != null) {
      return looksUntouched(address, length);
    }
    return existingPage(physical(address)) == null
        || existingPage(physical(address + length - 1)) == null;
  }

  /** Makes whole pages ignore writes. */
  public void protect(int from, int to) {
    for (int number = from >>> Page.BITS; number < to >>> Page.BITS; number++) {
      page(number).readOnly = true;
      writable[number] = null;
    }
  }

  /** Hands the guest's accesses to whole pages to a device, or with null back to RAM. */
  public void map(int from, int to, @Nullable Window window) {
    for (int number = from >>> Page.BITS; number < to >>> Page.BITS; number++) {
      page(number).window = window;
      readable[number] = null;
      writable[number] = null;
    }
  }

  /** Reports each write to the RAM of whole pages. */
  public void watchWrites(int from, int to, Watcher watcher) {
    for (int number = from >>> Page.BITS; number < to >>> Page.BITS; number++) {
      page(number).watcher = watcher;
      writable[number] = null;
    }
  }

  /** Reports the address of each read that the guest makes of the first page. */
  public void watchFirstPage(IntConsumer reader) {
    firstPageReader = reader;
    readable[0] = null;
    writable[0] = null;
  }

  public boolean isA20Enabled() {
    return addressMask == -1;
  }

  public void setA20(boolean enabled) {
    addressMask = enabled ? -1 : ~MEBIBYTE;
  }

  /** The address that reaches the memory, after the A20 gate. */
  public int physical(int address) {
    return address & addressMask;
  }

  public Journal openJournal() {
    for (int number : madeWritable) {
      writable[number] = null;
    }
    madeWritable.clear();
    if (card != null) {
      card.journalOpened();
    }
    Journal journal = new Journal(this);
    journals.add(journal);
    return journal;
  }

  void forget(Journal journal) {
    journals.remove(journal);
  }

  /** Starts to remember what pages held before they were written, or stops. */
  public void checkpoint(boolean remember) {
    if (checkpoint != null) {
      checkpoint.close();
    }
    checkpoint = remember ? openJournal() : null;
  }

  /** Whether all is as at the checkpoint, but for a range of addresses. */
  public boolean isUnchangedBut(int from, int to) {
    return checkpoint != null && checkpoint.isUnchangedBut(at -> at >= from && at < to);
  }

  /** The first mebibyte, for when the run is over. It keeps no other memory alive. */
  public Supplier<byte[]> firstMebibyte() {
    @Nullable Page[] low = Arrays.copyOf(pages, MEBIBYTE >>> Page.BITS);
    IntUnaryOperator initial = garbage;
    code.clear();
    for (Page page : low) {
      if (page != null) {
        page.window = null;
        page.watcher = null;
      }
    }
    return () -> {
      Memory memory = new Memory(initial);
      System.arraycopy(low, 0, memory.pages, 0, low.length);
      return memory.bytes(0, MEBIBYTE);
    };
  }

  CodeCache code() {
    return code;
  }

  @Nullable Page existingPage(int physical) {
    int number = physical >>> Page.BITS;
    return number < PAGES ? pages[number] : null;
  }

  /** The page of an address in RAM, whose writes the code cache will hear of from now on. */
  Page codePage(int physical) {
    writable[physical >>> Page.BITS] = null;
    return page(physical >>> Page.BITS);
  }

  /** Whether the machine's RAM is there, or the adapter's. */
  boolean isBacked(int physical) {
    return has(physical) || card != null && card.has(physical);
  }

  boolean reportsReadsOf(int physical) {
    return firstPageReader != null && physical >>> Page.BITS == 0;
  }

  static int room(int address) {
    return Page.SIZE - (address & Page.MASK);
  }

  byte[] source(int address) {
    int number = physical(address) >>> Page.BITS;
    if (number >= PAGES) {
      requireNoDevice(address);
      return card != null && card.has(physical(address))
          ? card.source(physical(address))
          : OPEN_BUS;
    }
    byte[] bytes = pages[number] == null && garbage == null ? ZEROS : page(number).bytes;
    if (!reportsReadsOf(physical(address)) && window(address) == null) {
      readable[number] = bytes;
    }
    return bytes;
  }

  /** The array to write into, for a range that lies within one page. */
  byte[] target(int address, int length) {
    int number = physical(address) >>> Page.BITS;
    if (number >= PAGES) {
      requireNoDevice(address);
      return card != null && card.has(physical(address))
          ? card.target(physical(address))
          : discarded;
    }
    Page page = page(number);
    if (page.readOnly) {
      return discarded;
    }
    if (page.watcher != null) {
      page.watcher.writing(physical(address), length);
    }
    keepInJournals(number, page);
    if (page.code != null) {
      code.invalidate(page.code, physical(address), length);
    } else if (writable[number] == null
        && !page.hearsWrites(0, 0)
        && !reportsReadsOf(number << Page.BITS)) {
      writable[number] = page.bytes;
      madeWritable.add(number);
    }
    return page.bytes;
  }

  void keepInJournals(int number, Page page) {
    for (int i = 0; i < journals.size(); i++) {
      journals.get(i).keep(number, page);
    }
  }

  private @Nullable Window window(int address) {
    Page page = existingPage(physical(address));
    return page == null ? null : page.window;
  }

  Page page(int number) {
    if (number >= PAGES && card != null) {
      return card.page(number << Page.BITS);
    }
    Page page = pages[number];
    if (page == null) {
      page = new Page();
      for (int i = 0; garbage != null && i < Page.SIZE; i++) {
        page.bytes[i] = (byte) garbage.applyAsInt(number << Page.BITS | i);
      }
      pages[number] = page;
      hasOddMebibyte |= (number << Page.BITS & MEBIBYTE) != 0;
      readable[number] = null;
    }
    return page;
  }

  private static void requireNoDevice(int address) {
    if (address >>> 20 == APIC_MEBIBYTE || address >>> 20 == IO_APIC_MEBIBYTE) {
      throw new Unsupported("the APIC");
    }
  }
}
