package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A small file as it was when it was opened, so that a reader never sees a mix of two states. As in
 * sysfs, going back to the start takes a new one.
 */
final class Snapshot implements Handle {
  private final Content content;
  private byte[] bytes;
  private boolean wasRead;

  Snapshot(Content content) throws IOException {
    this.content = content;
    this.bytes = content.get();
  }

  @Override
  public synchronized long size() {
    return bytes.length;
  }

  @Override
  public synchronized void read(long offset, ByteBuffer into) throws IOException {
    if (offset == 0 && wasRead) {
      bytes = content.get();
    }
    wasRead = true;
    Content.copy(bytes, offset, into);
  }
}
