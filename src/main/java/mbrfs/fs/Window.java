package mbrfs.fs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import mbrfs.codec.Bytes;
import mbrfs.codec.Names;
import mbrfs.codec.Printable;
import mbrfs.disk.Disk;

/**
 * The fields of a range, for probes. All that lies outside it reads as zeros, so an offset from the
 * disk needs no check before it is followed. Fields that lie together cost one read.
 */
final class Window {
  private record Span(long start, ByteBuffer bytes) {}

  private record Range(Disk disk, long start, long length, Deque<Span> spans) {}

  /** Takes in every magic of the first 8 KiB and that of UFS1 behind them. */
  private static final int HEAD_BYTES = 0x2600;

  /** Reaches from swap's magic, which ends a page, to those of a superblock on the next. */
  private static final int SPAN_BYTES = 0xa00;

  private static final int ALIGNMENT = 512;
  private static final int MAX_SPANS = 8;

  private final Range range;
  private final long base;
  private final boolean bigEndian;

  private Window(Range range, long base, boolean bigEndian) {
    this.range = range;
    this.base = base;
    this.bigEndian = bigEndian;
  }

  /** Numbers are little-endian at first. */
  static Window of(Disk disk, long start, long length) throws IOException {
    long present = start < 0 ? 0 : Math.max(0, Math.min(length, disk.size() - start));
    return new Window(new Range(disk, start, present, new ArrayDeque<>()), 0, false);
  }

  /** The same range, with offsets that count from this one. */
  Window from(long offset) {
    return new Window(range, base + offset, bigEndian);
  }

  Window bigEndian(boolean big) {
    return new Window(range, base, big);
  }

  /** Where this window's offset 0 lies in the range. */
  long position() {
    return base;
  }

  /** That of the whole range. */
  long length() {
    return range.length();
  }

  byte[] array(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    long at = base + offset;
    if (at >= 0 && at < range.length()) {
      int present = (int) Math.min(length, range.length() - at);
      Span span = spanOver(at, present);
      span.bytes().get((int) (at - span.start()), bytes, 0, present);
    }
    return bytes;
  }

  private Span spanOver(long at, int length) throws IOException {
    for (Span span : range.spans()) {
      if (at >= span.start() && at + length <= span.start() + span.bytes().limit()) {
        return span;
      }
    }
    long start = at < HEAD_BYTES ? 0 : at - at % ALIGNMENT;
    long wanted = Math.max(at + length, start == 0 ? HEAD_BYTES : start + SPAN_BYTES);
    int count = (int) (Math.min(wanted, range.length()) - start);
    Span span = new Span(start, ByteBuffer.wrap(range.disk().read(range.start() + start, count)));
    if (range.spans().size() == MAX_SPANS) {
      range.spans().removeLast();
    }
    range.spans().addFirst(span);
    return span;
  }

  Bytes bytes(long offset, int length) throws IOException {
    return Bytes.of(array(offset, length));
  }

  /** Whether {@code mark}, a character for each byte, stands at {@code offset}. */
  boolean has(long offset, String mark) throws IOException {
    return new String(array(offset, mark.length()), StandardCharsets.ISO_8859_1).equals(mark);
  }

  int u8(long offset) throws IOException {
    return (int) number(offset, 1);
  }

  int u16(long offset) throws IOException {
    return (int) number(offset, 2);
  }

  long u32(long offset) throws IOException {
    return number(offset, 4);
  }

  /** Negative where the top bit is set. */
  long u64(long offset) throws IOException {
    return number(offset, 8);
  }

  private long number(long offset, int length) throws IOException {
    byte[] bytes = array(offset, length);
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << Byte.SIZE | (bytes[bigEndian ? i : length - 1 - i] & 0xff);
    }
    return value;
  }

  /** A padded name. Bytes that are not UTF-8 show as escapes. */
  String text(long offset, int length) throws IOException {
    return label(Names.decode(array(offset, length), 0, length));
  }

  String text(long offset, int length, Charset charset) throws IOException {
    return label(new String(array(offset, length), charset));
  }

  /** Up to the first NUL, without the blanks at its end, and printable. */
  static String label(String field) {
    int end = field.indexOf('\0');
    return Printable.of((end < 0 ? field : field.substring(0, end)).stripTrailing());
  }

  /** Sixteen bytes in the order in which they are stored. Empty for zeros. */
  String uuid(long offset) throws IOException {
    return bytes(offset, 16).isZero() ? "" : dashed(HexFormat.of().formatHex(array(offset, 16)));
  }

  static String dashed(String digits) {
    StringBuilder uuid = new StringBuilder(digits);
    return uuid.insert(20, '-').insert(16, '-').insert(12, '-').insert(8, '-').toString();
  }
}
