package mbrfs.fuse;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** What we tell the kernel unasked. Any thread may. */
record Notices(int fd) {
  static final int STORE = 4;
  private static final int INVALIDATE = 2;
  private static final int MAX_BYTES = 64;

  /** Also those that are on their way. Never waits. False where the kernel has no such file. */
  boolean dropAttributes(long node) {
    // An offset below 0 leaves the cached pages alone.
    return send(about(node, INVALIDATE).putLong(-1).putLong(0));
  }

  /** Waits for the pages that are being read, so no lock may be held that a read needs. */
  void dropPages(long node) {
    send(about(node, INVALIDATE).putLong(0).putLong(0));
  }

  void storeByte(long node, long offset, byte value) {
    send(about(node, STORE).putLong(offset).putInt(1).putInt(0).put(value));
  }

  /** A fuse_out_header without its length, and the node. */
  private static ByteBuffer about(long node, int code) {
    ByteBuffer notice = ByteBuffer.allocate(MAX_BYTES).order(ByteOrder.nativeOrder());
    return notice.putInt(0).putInt(code).putLong(0).putLong(node);
  }

  private boolean send(ByteBuffer notice) {
    byte[] bytes = new byte[notice.position()];
    notice.putInt(0, bytes.length).get(0, bytes);
    return Native.CALLS.write(fd, bytes, bytes.length) > 0;
  }
}
