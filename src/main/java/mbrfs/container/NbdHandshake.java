package mbrfs.container;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/**
 * What an NBD server has agreed to, for the export without a name.
 *
 * @param tellsZeros whether it answers BLOCK_STATUS
 * @param inChunks whether its replies are structured
 */
record NbdHandshake(long size, boolean tellsZeros, boolean inChunks) {
  private static final long GREETING = 0x4e42444d41474943L;
  private static final long OPTION = 0x49484156454f5054L;
  private static final long OPTION_REPLY = 0x3e889045565a9L;
  private static final int FIXED_NEWSTYLE_NO_ZEROES = 3;
  private static final int EXPORT_NAME = 1;
  private static final int STRUCTURED_REPLY = 8;
  private static final int SET_META_CONTEXT = 10;
  private static final int ACKNOWLEDGED = 1;
  private static final int META_CONTEXT = 4;
  private static final int MAX_REPLY = 1 << 16;

  static NbdHandshake on(SocketChannel channel) throws IOException {
    ByteBuffer greeting = receive(channel, 18);
    if (greeting.getLong() != GREETING || greeting.getLong() != OPTION) {
      throw new IOException("the greeting is not NBD's");
    }
    send(channel, ByteBuffer.allocate(4).putInt(FIXED_NEWSTYLE_NO_ZEROES));
    ask(channel, STRUCTURED_REPLY, new byte[0]);
    boolean inChunks = answer(channel) == ACKNOWLEDGED;
    boolean tellsZeros = inChunks && selectAllocation(channel);
    ask(channel, EXPORT_NAME, new byte[0]);
    return new NbdHandshake(receive(channel, 10).getLong(), tellsZeros, inChunks);
  }

  private static boolean selectAllocation(SocketChannel channel) throws IOException {
    byte[] name = "base:allocation".getBytes(US_ASCII);
    ByteBuffer query = ByteBuffer.allocate(12 + name.length);
    ask(channel, SET_META_CONTEXT, query.putInt(0).putInt(1).putInt(name.length).put(name).array());
    return answer(channel) == META_CONTEXT && answer(channel) == ACKNOWLEDGED;
  }

  private static void ask(SocketChannel channel, int option, byte[] data) throws IOException {
    ByteBuffer message = ByteBuffer.allocate(16 + data.length);
    send(channel, message.putLong(OPTION).putInt(option).putInt(data.length).put(data));
  }

  /** The type of the next reply. */
  private static int answer(SocketChannel channel) throws IOException {
    ByteBuffer reply = receive(channel, 20);
    int length = reply.getInt(16);
    if (reply.getLong(0) != OPTION_REPLY || length < 0 || length > MAX_REPLY) {
      throw new IOException("the reply is not to the option");
    }
    receive(channel, length);
    return reply.getInt(12);
  }

  private static void send(SocketChannel channel, ByteBuffer filled) throws IOException {
    for (filled.flip(); filled.hasRemaining(); ) {
      channel.write(filled);
    }
  }

  private static ByteBuffer receive(SocketChannel channel, int length) throws IOException {
    return fill(channel, ByteBuffer.allocate(length)).flip();
  }

  static ByteBuffer fill(SocketChannel channel, ByteBuffer into) throws IOException {
    while (into.hasRemaining()) {
      if (channel.read(into) < 0) {
        throw new EOFException("the connection was closed");
      }
    }
    return into;
  }
}
