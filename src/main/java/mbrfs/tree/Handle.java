package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import mbrfs.tree.Refusal.Reason;

/** An open file. Any thread may use it. */
public interface Handle extends AutoCloseable {
  long size() throws IOException;

  /** Whether it has an {@link #end} of its own, which other descriptors may not share. */
  default boolean isTruncated() {
    return false;
  }

  /** The size that the system shows for this descriptor, which a truncation may have lowered. */
  default long end() throws IOException {
    return size();
  }

  /** Fills {@code into} as far as the {@link #end}. */
  void read(long offset, ByteBuffer into) throws IOException;

  /**
   * Where data begins in a range that lies before the {@link #end}, or {@code to}. What is skipped
   * reads as zeros. A file that knows no holes is all data.
   */
  default long nextData(long from, long to) throws IOException {
    return from;
  }

  /** Where the first hole in such a range begins, or {@code to}. */
  default long nextHole(long from, long to) throws IOException {
    return to;
  }

  /** Takes at least one byte of {@code from}, and all unless the file ends first. */
  default void write(long offset, ByteBuffer from) throws IOException {
    throw new Refusal(Reason.READ_ONLY_FILE, "it is open for reading only");
  }

  /** A write with O_APPEND. The offset is the last size that the kernel told anyone. */
  default void append(long offset, ByteBuffer from) throws IOException {
    write(offset, from);
  }

  default void writeFully(long offset, ByteBuffer from) throws IOException {
    int origin = from.position();
    while (from.hasRemaining()) {
      write(offset + from.position() - origin, from);
    }
  }

  /** Refuses a copy that would fail halfway. Small files need not, as they are all or nothing. */
  default void requireRoomFor(long bytes) throws IOException {}

  /** No truncation ever shortens the image, or what a file stands for. */
  default void truncate(long size) throws IOException {}

  /** Lets others, and the writer's own process, see the whole file again. Never waits. */
  default void endTruncation() {}

  /** As {@code fallocate}: makes sure that a range exists, and that writes to it find space. */
  default void reserve(long offset, long length) throws IOException {
    throw noFallocate();
  }

  /** Sets space aside for the part of a range that lies within the file, and keeps the size. */
  default void preallocate(long offset, long length) throws IOException {
    throw noFallocate();
  }

  /** Makes the part of a range that lies within the file read as zeros. */
  default void zero(long offset, long length) throws IOException {
    throw noFallocate();
  }

  /** Puts what was written into the image. May come early, and more than once. */
  default void flush() throws IOException {}

  /** For O_SYNC: flushes, unless the text so far may be only a beginning. */
  default void flushWhatIsWhole() throws IOException {}

  /** Whether this is a range of the image, which may be large and may be mapped into memory. */
  default boolean isPartition() {
    return false;
  }

  /** Whether this is a file under {@code files/}, which may be renamed and removed while open. */
  default boolean isInPartition() {
    return false;
  }

  /** Drops whatever was not flushed. */
  @Override
  default void close() {
    endTruncation();
  }

  private static Refusal noFallocate() {
    return new Refusal(
        Reason.UNSUPPORTED, "it does not take this kind of fallocate; write the bytes");
  }
}
