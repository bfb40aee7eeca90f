package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A worker's room for one request of the kernel, and what libfuse does not pass on from it. */
final class Request implements AutoCloseable {
  static final int LOOKUP = 1;
  static final int GETATTR = 3;
  static final int SETATTR = 4;
  static final int UNLINK = 10;
  static final int OPEN = 14;
  static final int RELEASE = 18;
  static final int RELEASEDIR = 29;

  static final int PAGE = 4096;
  static final int MAX_TRANSFER = 1 << 20;

  /** The kernel wants room for the largest write and its headers. */
  static final int BYTES = MAX_TRANSFER + PAGE;

  private static final int OPCODE_OFFSET = 4;
  private static final int NODE_OFFSET = 16;
  private static final int HEADER_BYTES = 40;

  private static final int NOTIFY_INVAL_INODE = 2;
  private static final int NOTIFY_STORE = 4;
  private static final int NOTICE_BYTES = 64;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();
  private static final ThreadLocal<Request> CURRENT = new ThreadLocal<>();

  /** Not zeroed, so that only the pages that requests reach take up memory. */
  final long address = MEMORY.allocateMemory(BYTES + NOTICE_BYTES, false);

  private final int fd;

  private Request(int fd) {
    this.fd = fd;
  }

  /** The current one of this thread, until it is closed. */
  static Request allocate(int fd) {
    Request request = new Request(fd);
    CURRENT.set(request);
    return request;
  }

  /** For callbacks, which run on the thread that received their request. */
  static Request current() {
    return CURRENT.get();
  }

  boolean is(int opcode) {
    return MEMORY.getInt(address + OPCODE_OFFSET) == opcode;
  }

  /** The number of what a {@link #RELEASE} or {@link #RELEASEDIR} is about. */
  long releasedFile() {
    return MEMORY.getLong(address + HEADER_BYTES);
  }

  /** Rewrites the name in a {@link #LOOKUP} as {@link RawNames} has it. Returns the new length. */
  long escapeName(long length) {
    byte[] name = MEMORY.getZeroTerminatedByteArray(address + HEADER_BYTES);
    byte[] escaped = RawNames.escape(name);
    if (escaped.length == name.length) {
      return length;
    }
    MEMORY.putZeroTerminatedByteArray(address + HEADER_BYTES, escaped, 0, escaped.length);
    MEMORY.putInt(address, HEADER_BYTES + escaped.length + 1);
    return HEADER_BYTES + escaped.length + 1L;
  }

  /** Has the kernel pass on, but not adopt, the attributes that it now awaits for this file. */
  void outdateAnswers() {
    // An offset below 0 leaves the cached pages alone, for which the kernel might have to wait.
    send(notice(NOTIFY_INVAL_INODE).putLong(-1).putLong(0));
  }

  /** Raises the kernel's size of the file, which only storing a byte in its cache does. */
  void raiseSize(long size, byte last) {
    send(notice(NOTIFY_STORE).putLong(size - 1).putInt(1).putInt(0).put(last));
  }

  /** A fuse_out_header without its length, and this request's node. */
  private ByteBuffer notice(int code) {
    return MEMORY
        .newDirectByteBuffer(address + BYTES, NOTICE_BYTES)
        .order(ByteOrder.nativeOrder())
        .putInt(0)
        .putInt(code)
        .putLong(0)
        .putLong(MEMORY.getLong(address + NODE_OFFSET));
  }

  private void send(ByteBuffer notice) {
    notice.putInt(0, notice.position());
    Native.CALLS.write(fd, address + BYTES, notice.position());
  }

  @Override
  public void close() {
    CURRENT.remove();
    MEMORY.freeMemory(address);
  }
}
