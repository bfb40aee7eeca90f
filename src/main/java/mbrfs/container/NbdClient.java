package mbrfs.container;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** The client's side of the NBD protocol, with simple replies. For one thread at a time. */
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

  private static final long GREETING = 0x4e42444d41474943L;
  private static final long OPTION = 0x49484156454f5054L;
  private static final int FIXED_NEWSTYLE_NO_ZEROES = 3;
  private static final int EXPORT_NAME = 1;
  private static final int REQUEST = 0x25609513;
  private static final int REPLY = 0x67446698;
  private static final int READ = 0;
  private static final int WRITE = 1;
  private static final int DISCONNECT = 2;
  private static final int FLUSH = 3;
  private static final int WRITE_ZEROES = 6;

  /** Java copies a heap buffer through a native one of its size, which each thread then keeps. */
  private static final int MAX_TRANSFER = 1 << 20;

  private static final int MAX_ZEROS = 1 << 30;
  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private final SocketChannel channel;
  private final ByteBuffer header = ByteBuffer.allocateDirect(28);
  private final long size;
  private long cookie;

  /** Shakes hands, and takes the export without a name. */
  NbdClient(SocketChannel channel) throws IOException {
    this.channel = channel;
    receive(header.clear().limit(18));
    if (header.getLong(0) != GREETING || header.getLong(8) != OPTION) {
      throw new IOException("the greeting is not NBD's");
    }
    header.clear().putInt(FIXED_NEWSTYLE_NO_ZEROES).putLong(OPTION).putInt(EXPORT_NAME).putInt(0);
    send(NOTHING);
    receive(header.clear().limit(10));
    size = header.getLong(0);
  }

  long size() {
    return size;
  }

  void read(long offset, ByteBuffer into) throws IOException {
    transfer(READ, offset, into);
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
      receive(header.clear().limit(16));
      if (header.getInt(0) != REPLY || header.getLong(8) != cookie) {
        throw new IOException("the reply is not to the request");
      }
      errno = header.getInt(4);
      if (errno == 0 && command == READ) {
        receive(data);
      }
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
    while (into.hasRemaining()) {
      if (channel.read(into) < 0) {
        throw new EOFException("the connection was closed");
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      prepare(DISCONNECT, 0, 0);
      send(NOTHING);
    }
  }
}
