package mbrfs.container;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** The client's side of the NBD protocol. For one thread at a time. */
final class NbdClient implements Closeable {
  /** The server answered with an error, and the connection is still good. */
  static final class Failure extends IOException {
    private static final int ENOSPC = 28;

    private final int errno;

    Failure(int errno) {
      super("NBD error " + errno);
      this.errno = errno;
    }

    boolean isLackOfSpace() {
      return errno == ENOSPC;
    }
  }

  private static final int REQUEST = 0x25609513;
  private static final int REPLY = 0x67446698;
  private static final int CHUNK = 0x668e33ef;
  private static final int READ = 0;
  private static final int WRITE = 1;
  private static final int DISCONNECT = 2;
  private static final int FLUSH = 3;
  private static final int WRITE_ZEROES = 6;
  private static final int BLOCK_STATUS = 7;
  private static final int DONT_FRAGMENT = 4 << 16;
  private static final int ONE_EXTENT = 8 << 16;

  private static final int LAST_CHUNK = 1;
  private static final int EMPTY_CHUNK = 0;
  private static final int DATA_CHUNK = 1;
  private static final int STATUS_CHUNK = 5;
  private static final int READS_AS_ZEROS = 2;
  private static final int MAX_ERROR_BYTES = 1 << 16;

  /** Java copies a heap buffer through a native one of its size, which each thread then keeps. */
  private static final int MAX_TRANSFER = 1 << 20;

  private static final int MAX_ZEROS = 1 << 30;
  private static final long MAX_STATUS = (1L << 32) - (1 << 20);
  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private final SocketChannel channel;
  private final ByteBuffer header = ByteBuffer.allocateDirect(28);
  private final ByteBuffer status = ByteBuffer.allocate(12);
  private final NbdHandshake agreed;
  private long cookie;

  NbdClient(SocketChannel channel) throws IOException {
    this.channel = channel;
    this.agreed = NbdHandshake.on(channel);
  }

  long size() {
    return agreed.size();
  }

  /** As {@link mbrfs.disk.Disk#nextData(long, long)}. */
  long nextData(long from, long to) throws IOException {
    long at = from;
    while (at < to && askStatus(at, to) && statusIsZeros()) {
      at += statusLength();
    }
    return Math.min(at, to);
  }

  /** As {@link mbrfs.disk.Disk#nextHole}. */
  long nextHole(long from, long to) throws IOException {
    for (long at = from; at < to && askStatus(at, to); at += statusLength()) {
      if (statusIsZeros()) {
        return at;
      }
    }
    return to;
  }

  /** Returns false where the server cannot tell. A read will then say what is wrong. */
  private boolean askStatus(long from, long to) throws IOException {
    long length = Math.min(Math.min(to, size()) - from, MAX_STATUS);
    if (!agreed.tellsZeros() || length <= 0) {
      return false;
    }
    try {
      exchange(BLOCK_STATUS | ONE_EXTENT, from, (int) length, status.clear());
      return statusLength() > 0;
    } catch (Failure e) {
      return false;
    }
  }

  private long statusLength() {
    return Integer.toUnsignedLong(status.getInt(4));
  }

  /** The other flag, for what is not allocated, says nothing of the bytes. */
  private boolean statusIsZeros() {
    return (status.getInt(8) & READS_AS_ZEROS) != 0;
  }

  void read(long offset, ByteBuffer into) throws IOException {
    transfer(agreed.inChunks() ? READ | DONT_FRAGMENT : READ, offset, into);
  }

  void write(long offset, ByteBuffer from) throws IOException {
    transfer(WRITE, offset, from);
  }

  private void transfer(int command, long offset, ByteBuffer bytes) throws IOException {
    for (long at = offset; bytes.hasRemaining(); ) {
      int count = Math.min(bytes.remaining(), MAX_TRANSFER);
      exchange(command, at, count, bytes.slice(bytes.position(), count));
      bytes.position(bytes.position() + count);
      at += count;
    }
  }

  void zero(long offset, long length) throws IOException {
    for (long done = 0; done < length; done += MAX_ZEROS) {
      exchange(WRITE_ZEROES, offset + done, (int) Math.min(MAX_ZEROS, length - done), NOTHING);
    }
  }

  void flush() throws IOException {
    exchange(FLUSH, 0, 0, NOTHING);
  }

  private void exchange(int command, long offset, int length, ByteBuffer data) throws IOException {
    boolean inStep = false;
    int errno;
    try {
      prepare(command, offset, length);
      send(command == WRITE ? data : NOTHING);
      errno = receiveReply(offset, command == WRITE ? NOTHING : data);
      inStep = true;
    } finally {
      if (!inStep) {
        // What is left of this exchange must never be taken for another's.
        channel.close();
      }
    }
    if (errno != 0) {
      throw new Failure(errno);
    }
  }

  /** Returns errno. Without one, {@code into} is full. */
  private int receiveReply(long offset, ByteBuffer into) throws IOException {
    int errno = 0;
    for (boolean last = false; !last; ) {
      receive(header.clear().limit(16));
      require(header.getLong(8) == cookie);
      if (header.getInt(0) == REPLY) {
        errno = header.getInt(4);
        receive(errno == 0 ? into : NOTHING);
        break;
      }
      require(header.getInt(0) == CHUNK);
      last = (header.getShort(4) & LAST_CHUNK) != 0;
      int failure = receiveChunk(header.getShort(6), offset, into);
      errno = errno == 0 ? failure : errno;
    }
    require(errno != 0 || !into.hasRemaining());
    return errno;
  }

  /** Returns errno. Data and status are asked for in one piece. */
  private int receiveChunk(short type, long offset, ByteBuffer into) throws IOException {
    receive(header.clear().limit(type == DATA_CHUNK ? 12 : 4));
    int length = header.getInt(0);
    if (type < 0) {
      require(length >= Integer.BYTES && length <= MAX_ERROR_BYTES);
      int errno = NbdHandshake.fill(channel, ByteBuffer.allocate(length)).getInt(0);
      require(errno != 0);
      return errno;
    }
    require(
        switch (type) {
          case EMPTY_CHUNK -> length == 0;
          case DATA_CHUNK -> header.getLong(4) == offset && length == Long.BYTES + into.remaining();
          case STATUS_CHUNK -> length == into.remaining();
          default -> false;
        });
    receive(type == EMPTY_CHUNK ? NOTHING : into);
    return 0;
  }

  private static void require(boolean expected) throws IOException {
    if (!expected) {
      throw new IOException("the reply is not to the request");
    }
  }

  private void prepare(int command, long offset, int length) {
    header.clear().putInt(REQUEST).putInt(command).putLong(++cookie).putLong(offset).putInt(length);
  }

  private void send(ByteBuffer data) throws IOException {
    ByteBuffer[] both = {header.flip(), data};
    while (header.hasRemaining() || data.hasRemaining()) {
      channel.write(both, 0, data.hasRemaining() ? 2 : 1);
    }
  }

  private void receive(ByteBuffer into) throws IOException {
    NbdHandshake.fill(channel, into);
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      prepare(DISCONNECT, 0, 0);
      send(NOTHING);
    }
  }
}
