package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;

/** A worker's room for one request of the kernel, and what libfuse does not pass on from it. */
final class Request implements AutoCloseable {
  static final int LOOKUP = 1;
  static final int GETATTR = 3;
  static final int SETATTR = 4;
  static final int UNLINK = 10;
  static final int RELEASE = 18;

  static final int PAGE = 4096;
  static final int MAX_TRANSFER = 1 << 20;

  /** The kernel wants room for the largest write and its headers. */
  static final int BYTES = MAX_TRANSFER + PAGE;

  private static final int OPCODE_OFFSET = 4;
  private static final int HEADER_BYTES = 40;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();
  private static final ThreadLocal<Request> CURRENT = new ThreadLocal<>();

  /** Not zeroed, so that only the pages that requests reach take up memory. */
  final long address = MEMORY.allocateMemory(BYTES, false);

  private Request() {}

  /** The current one of this thread, until it is closed. */
  static Request allocate() {
    Request request = new Request();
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

  /** The number of the open file that a {@link #RELEASE} is about. */
  long releasedFile() {
    return MEMORY.getLong(address + HEADER_BYTES);
  }

  @Override
  public void close() {
    CURRENT.remove();
    MEMORY.freeMemory(address);
  }
}
