package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A worker's room for one request of the kernel, and what libfuse does not pass on from it. */
final class Request implements AutoCloseable {
  static final int LOOKUP = 1;
  static final int GETATTR = 3;
  static final int SETATTR = 4;
  static final int READLINK = 5;
  static final int UNLINK = 10;
  static final int OPEN = 14;
  static final int READ = 15;
  static final int WRITE = 16;
  static final int STATFS = 17;
  static final int RELEASE = 18;
  static final int FLUSH = 25;
  static final int OPENDIR = 27;
  static final int READDIR = 28;
  static final int RELEASEDIR = 29;
  static final int ACCESS = 34;
  static final int LSEEK = 46;

  static final int PAGE = 4096;
  static final int MAX_TRANSFER = 1 << 20;

  /** The kernel wants room for the largest write and its headers. */
  static final int BYTES = MAX_TRANSFER + PAGE;

  private static final int OPCODE_OFFSET = 4;
  private static final int UNIQUE_OFFSET = 8;
  private static final int NODE_OFFSET = 16;
  private static final int UID_OFFSET = 24;
  private static final int PID_OFFSET = 32;
  private static final int HEADER_BYTES = 40;
  private static final int REPLY_HEADER_BYTES = 16;

  /** Where a write has its bytes. Those that we send lie there too, behind their headers. */
  private static final int DATA_OFFSET = 80;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();
  private static final ThreadLocal<Request> CURRENT = new ThreadLocal<>();

  /** Not zeroed, so that only the pages that requests reach take up memory. */
  private final long memory = MEMORY.allocateMemory(BYTES + PAGE, false);

  /** Such that the data is aligned as the pages are that it is copied from and to. */
  final long address = memory + Math.floorMod(-(memory + DATA_OFFSET), PAGE);

  final Notices notices;

  private final ByteBuffer bytes =
      MEMORY.newDirectByteBuffer(address, BYTES).order(ByteOrder.nativeOrder());
  private final int fd;

  private Request(int fd) {
    this.fd = fd;
    this.notices = new Notices(fd);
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

  /** The thread that asks, or 0 where this thread serves none. */
  static long callersThread() {
    Request request = CURRENT.get();
    return request == null ? 0 : MEMORY.getInt(request.address + PID_OFFSET);
  }

  static int callersUser() {
    Request request = CURRENT.get();
    return request == null ? 0 : MEMORY.getInt(request.address + UID_OFFSET);
  }

  int opcode() {
    return MEMORY.getInt(address + OPCODE_OFFSET);
  }

  boolean is(int opcode) {
    return opcode() == opcode;
  }

  /** The kernel's number for the file. libfuse gives each path its own. */
  long node() {
    return MEMORY.getLong(address + NODE_OFFSET);
  }

  /** The number of the open file or directory, in the requests that are about one. */
  long file() {
    return longArgument(0);
  }

  /** A field of the struct that follows the header. */
  int intArgument(int offset) {
    return MEMORY.getInt(address + HEADER_BYTES + offset);
  }

  long longArgument(int offset) {
    return MEMORY.getLong(address + HEADER_BYTES + offset);
  }

  /** The bytes of a {@link #WRITE}, or the room for those of a reply or of {@link #storeData}. */
  ByteBuffer data(int length) {
    return bytes.slice(DATA_OFFSET, length);
  }

  /** Answers with the first {@code result} bytes of the {@link #data}, or with a negated errno. */
  void reply(int result) {
    long header = address + DATA_OFFSET - REPLY_HEADER_BYTES;
    int length = REPLY_HEADER_BYTES + Math.max(0, result);
    MEMORY.putInt(header, length);
    MEMORY.putInt(header + Integer.BYTES, Math.min(0, result));
    MEMORY.putLong(header + UNIQUE_OFFSET, MEMORY.getLong(address + UNIQUE_OFFSET));
    Native.CALLS.write(fd, header, length);
  }

  /** Answers with a fuse_write_out. */
  void replyWritten(int count) {
    MEMORY.putInt(address + DATA_OFFSET, count);
    MEMORY.putInt(address + DATA_OFFSET + 4, 0);
    reply(8);
  }

  /** Answers with a fuse_open_out. */
  void replyOpened(long file, int flags) {
    MEMORY.putLong(address + DATA_OFFSET, file);
    MEMORY.putInt(address + DATA_OFFSET + 8, flags);
    MEMORY.putInt(address + DATA_OFFSET + 12, 0);
    reply(16);
  }

  /**
   * Puts the {@link #data} into the kernel's cache as the file's start. Overwrites the arguments.
   */
  boolean storeData(int length) {
    bytes.position(HEADER_BYTES);
    bytes.putInt(DATA_OFFSET - HEADER_BYTES + length).putInt(Notices.STORE).putLong(0);
    bytes.putLong(node()).putLong(0).putInt(length).putInt(0);
    return Native.CALLS.write(fd, address + HEADER_BYTES, DATA_OFFSET - HEADER_BYTES + length) > 0;
  }

  /** Rewrites the name in a {@link #LOOKUP} as {@link RawNames} has it. Returns the new length. */
  long escapeName(long length) {
    byte[] name = new byte[(int) length - HEADER_BYTES - 1];
    bytes.get(HEADER_BYTES, name);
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
    notices.dropAttributes(node());
  }

  /** Raises the kernel's size of the file, which only storing a byte in its cache does. */
  void raiseSize(long size, byte last) {
    notices.storeByte(node(), size - 1, last);
  }

  @Override
  public void close() {
    CURRENT.remove();
    MEMORY.freeMemory(memory);
  }
}
