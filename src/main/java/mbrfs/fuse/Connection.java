package mbrfs.fuse;

import static mbrfs.fuse.Request.MAX_TRANSFER;
import static mbrfs.fuse.Request.PAGE;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import jnr.ffi.Struct;
import ru.serce.jnrfuse.struct.FuseOperations;

/** A mount's line to the kernel. Requests are read here, and libfuse carries them out. */
final class Connection {
  static final long NOTHING_YET = 0;
  static final long CLOSED = -1;

  private static final int F_SETFL = 4;
  private static final int O_WRONLY = 1;
  private static final int O_NONBLOCK = 0x800;
  private static final int POLLIN = 1;

  private static final int ASYNC_READ = 1;
  private static final int ATOMIC_O_TRUNC = 1 << 3;
  private static final int BIG_WRITES = 1 << 5;
  private static final int MAX_PAGES = 1 << 22;

  /** Beyond this many, by default 12, the kernel holds releases back and lets others overtake. */
  private static final short MAX_BACKGROUND = Short.MAX_VALUE;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  private final long session;
  private final long channel;
  private final int fd;
  private final Callbacks callbacks;

  /** A struct pollfd. Threads share it, since none looks at its result field. */
  private final long pollFd = MEMORY.allocateMemory(Long.BYTES, true);

  private Connection(long fuse, Callbacks callbacks) {
    this.callbacks = callbacks;
    session = Native.CALLS.session(fuse);
    channel = Native.CALLS.nextChannel(session, 0);
    fd = Native.CALLS.channelFd(channel);
    MEMORY.putInt(pollFd, fd);
    MEMORY.putShort(pollFd + Integer.BYTES, (short) POLLIN);
  }

  /** Mounts. Where that fails, libfuse says why on standard error. */
  static Optional<Connection> open(List<String> arguments, Callbacks callbacks) {
    FuseOperations operations = callbacks.operations();
    String[] argv = arguments.toArray(new String[0]);
    long outputs = MEMORY.allocateMemory(2L * Long.BYTES, true);
    long fuse =
        Native.CALLS.setup(
            argv.length,
            argv,
            operations,
            Struct.size(operations),
            outputs,
            outputs + Long.BYTES,
            0);
    MEMORY.freeMemory(outputs);
    if (fuse == 0) {
      return Optional.empty();
    }
    Connection connection = new Connection(fuse, callbacks);
    boolean agreed = connection.negotiate();
    Native.CALLS.fcntl(connection.fd, F_SETFL, O_NONBLOCK);
    return agreed ? Optional.of(connection) : Optional.empty();
  }

  /**
   * Answers the kernel's first request, FUSE_INIT. libfuse 2 is older than transfers of more than
   * 128 KiB, though it carries them out well; so it sees the request, and its answer is dropped.
   */
  private boolean negotiate() {
    try (Request request = newRequest()) {
      long buffer = request.address;
      long length = NOTHING_YET;
      while (length == NOTHING_YET) {
        length = receive(request);
      }
      if (length == CLOSED) {
        return false;
      }
      int nowhere = Native.CALLS.open("/dev/null", O_WRONLY, 0);
      Native.CALLS.process(session, buffer, length, Native.CALLS.newChannel(nowhere));
      Native.CALLS.close(nowhere);
      return Native.CALLS.write(fd, buffer, answerInit(buffer)) > 0;
    }
  }

  /** Turns a fuse_init_in behind its header into a fuse_init_out, and returns the length. */
  private static int answerInit(long buffer) {
    ByteBuffer message = MEMORY.newDirectByteBuffer(buffer, PAGE).order(ByteOrder.nativeOrder());
    long unique = message.getLong(8);
    int readAhead = message.getInt(48);
    int offered = message.getInt(52);
    int length = 80;
    message.put(0, new byte[length]);
    message.putInt(length).putInt(0).putLong(unique);
    message.putInt(7).putInt(19); // The protocol version of libfuse 2.9.
    message
        .putInt(readAhead)
        .putInt(offered & (ASYNC_READ | ATOMIC_O_TRUNC | BIG_WRITES | MAX_PAGES));
    message.putShort(MAX_BACKGROUND).putShort((short) 0);
    message.putInt(MAX_TRANSFER).putInt(0).putShort((short) (MAX_TRANSFER / PAGE));
    return length;
  }

  Request newRequest() {
    return Request.allocate(fd);
  }

  /**
   * The length of the next request, {@link #NOTHING_YET} or {@link #CLOSED}. Nobody waits for a
   * file's release, so it is announced before any worker can take a request that came after it.
   */
  synchronized long receive(Request request) {
    long length = Native.CALLS.read(fd, request.address, Request.BYTES);
    if (length > 0) {
      if (request.is(Request.RELEASE) || request.is(Request.RELEASEDIR)) {
        callbacks.releasing(request.file());
      }
      return length;
    }
    int errno = Native.errno();
    // ENOENT is a request that was taken back.
    return errno == Errno.EAGAIN || errno == Errno.EINTR || errno == Errno.ENOENT
        ? NOTHING_YET
        : CLOSED;
  }

  void process(Request request, long length, Detour detour) {
    if (request.is(Request.LOOKUP)) {
      lookUp(request, request.escapeName(length), detour);
    } else if (request.is(Request.LSEEK)) {
      callbacks.seeks.answer(request);
    } else if (!callbacks.shortcuts.answer(request)) {
      Native.CALLS.process(session, request.address, length, channel);
    }
  }

  /** libfuse has one time for which the kernel may keep any name, so a lease is put in here. */
  private void lookUp(Request request, long length, Detour detour) {
    if (!detour.isOpen()) {
      Native.CALLS.process(session, request.address, length, channel);
      return;
    }
    long began = System.nanoTime();
    Native.CALLS.process(session, request.address, length, detour.channel());
    callbacks.leases.offer(detour.takeReply(), began);
    detour.passOn(fd);
  }

  /** Whether there is something to receive, or the line has closed. */
  boolean isReady() {
    return Native.CALLS.poll(pollFd, 1, 0) > 0;
  }

  void awaitReady() {
    Native.CALLS.poll(pollFd, 1, -1);
  }
}
