package mbrfs.fuse;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A worker's pipe that libfuse takes for the kernel, so that a short reply can be amended. */
final class Detour implements AutoCloseable {
  private static final int O_NONBLOCK = 0x800;
  private static final int O_CLOEXEC = 0x80000;
  private static final int MAX_BYTES = 512;
  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  private final long address = MEMORY.allocateMemory(MAX_BYTES, true);
  private final ByteBuffer reply =
      MEMORY.newDirectByteBuffer(address, MAX_BYTES).order(ByteOrder.nativeOrder());
  private final int exit;
  private final long channel;

  Detour() {
    boolean made = Native.CALLS.pipe2(address, O_NONBLOCK | O_CLOEXEC) == 0;
    exit = reply.getInt(0);
    channel = made ? Native.CALLS.newChannel(reply.getInt(Integer.BYTES)) : 0;
  }

  /** False where the process is out of descriptors. */
  boolean isOpen() {
    return channel != 0;
  }

  long channel() {
    return channel;
  }

  /** What libfuse has just sent, from its fuse_out_header on. */
  ByteBuffer takeReply() {
    return reply.limit((int) Math.max(0, Native.CALLS.read(exit, address, MAX_BYTES)));
  }

  void passOn(int kernel) {
    Native.CALLS.write(kernel, address, reply.limit());
  }

  @Override
  public void close() {
    if (isOpen()) {
      // That closes its end of the pipe too.
      Native.CALLS.destroyChannel(channel);
      Native.CALLS.close(exit);
    }
    MEMORY.freeMemory(address);
  }
}
