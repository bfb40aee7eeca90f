package mbrfs.x86;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Physical memory, allocated as it is touched. An access takes the fast path where its page is in
 * {@code readable} or {@code writable}; a page that needs attention is simply left out of those.
 */
public final class Memory {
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

  private final @Nullable Page[] pages = new Page[PAGES];
  private final byte[] @Nullable [] readable = new byte[PAGES][];
  private final byte[] @Nullable [] writable = new byte[PAGES][];
  private final byte[] discarded = new byte[Page.SIZE];
  private final @Nullable IntUnaryOperator garbage;
  private final List<Integer> written = new ArrayList<>();
  private final CodeCache code = new CodeCache(this);
  private @Nullable IntConsumer firstPageReader;
  private boolean checkpointed;
  private int addressMask = -1;

  /** Memory that starts with the byte that {@code garbage} gives for each address, or zeros. */
  public Memory(@Nullable IntUnaryOperator garbage) {
    this.garbage = garbage;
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
    if (firstPageReader != null && physical(address) >>> Page.BITS == 0) {
      firstPageReader.accept(physical(address));
    }
    return peek(address, size);
  }

  /** Reads on behalf of someone other than the guest. */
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
    if (size <= room(address)) {
      LittleEndian.put(target(address, size), address & Page.MASK, size, value);
      return;
    }
    for (int i = 0; i < size; i++) {
      write(address + i, 1, value >> 8 * i);
    }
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
      System.arraycopy(bytes, done, target(at, count), at & Page.MASK, count);
    }
  }

  /** Copies upwards, so the target must not start inside the source. */
  public void copy(int from, int to, int length) {
    int done = 0;
    while (done < length) {
      int count = Math.min(length - done, Math.min(room(from + done), room(to + done)));
      byte[] target = target(to + done, count);
      System.arraycopy(
          source(from + done), from + done & Page.MASK, target, to + done & Page.MASK, count);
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

  /** Makes whole pages ignore writes. */
  public void protect(int from, int to) {
    for (int number = from >>> Page.BITS; number < to >>> Page.BITS; number++) {
      page(number).readOnly = true;
      writable[number] = null;
    }
  }

  /** Reports the address of each read that the guest makes of the first page. */
  public void watchFirstPage(IntConsumer reader) {
    firstPageReader = reader;
    readable[0] = null;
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

  /** Starts to remember what pages held before they were written, or stops. */
  public void checkpoint(boolean remember) {
    for (int number : written) {
      writable[number] = null;
      page(number).atCheckpoint = null;
    }
    written.clear();
    checkpointed = remember;
  }

  /** Whether all is as at the checkpoint, but for some bytes of the first page. */
  public boolean isUnchangedBut(int from, int to) {
    for (int number : written) {
      Page page = page(number);
      byte[] before = Objects.requireNonNull(page.atCheckpoint);
      if (number == 0) {
        System.arraycopy(page.bytes, from, before, from, to - from);
      }
      if (!Arrays.equals(before, page.bytes)) {
        return false;
      }
    }
    return true;
  }

  /** The first mebibyte, for when the run is over. It keeps no other memory alive. */
  public Supplier<byte[]> firstMebibyte() {
    @Nullable Page[] low = Arrays.copyOf(pages, MEBIBYTE >>> Page.BITS);
    IntUnaryOperator initial = garbage;
    code.clear();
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

  private static int room(int address) {
    return Page.SIZE - (address & Page.MASK);
  }

  private byte[] source(int address) {
    int number = physical(address) >>> Page.BITS;
    if (number >= PAGES) {
      requireNoDevice(address);
      return OPEN_BUS;
    }
    byte[] bytes = pages[number] == null && garbage == null ? ZEROS : page(number).bytes;
    if (number != 0 || firstPageReader == null) {
      readable[number] = bytes;
    }
    return bytes;
  }

  /** The array to write into, for a range that lies within one page. */
  private byte[] target(int address, int length) {
    int number = physical(address) >>> Page.BITS;
    if (number >= PAGES) {
      requireNoDevice(address);
      return discarded;
    }
    Page page = page(number);
    if (page.readOnly) {
      return discarded;
    }
    if (page.atCheckpoint == null) {
      page.atCheckpoint = checkpointed ? page.bytes.clone() : ZEROS;
      written.add(number);
    }
    if (page.code == null) {
      writable[number] = page.bytes;
    } else {
      code.invalidate(page.code, physical(address), length);
    }
    return page.bytes;
  }

  private Page page(int number) {
    Page page = pages[number];
    if (page == null) {
      page = new Page();
      for (int i = 0; garbage != null && i < Page.SIZE; i++) {
        page.bytes[i] = (byte) garbage.applyAsInt(number << Page.BITS | i);
      }
      pages[number] = page;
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
