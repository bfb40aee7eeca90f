package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An image as it was when changes to it began, by which to tell that another program wrote it. */
final class Baseline {
  private static final int CHUNK = 1 << 20;

  private final Storage image;
  private final Stamps stamps;
  private final long size;

  /** A device's times say nothing, so there the start and what is to be written are compared. */
  private final Map<Long, Recorder> chunks = new HashMap<>();

  private @Nullable ByteBuffer buffer;

  Baseline(OpenImage image) throws IOException {
    this.image = image;
    this.size = image.size();
    this.stamps = new Stamps(image.files());
    include(0, 1);
  }

  /** To be called before a range gets a change. */
  synchronized void include(long from, long to) throws IOException {
    if (!stamps.includeDevice()) {
      return;
    }
    for (long at = from - from % CHUNK; at < Math.min(to, size); at += CHUNK) {
      if (!chunks.containsKey(at)) {
        Recorder chunk = new Recorder(image);
        buffer = buffer == null ? ByteBuffer.allocateDirect(CHUNK) : buffer;
        chunk.read(at, buffer.clear().limit((int) Math.min(CHUNK, size - at)));
        chunks.put(at, chunk);
      }
    }
  }

  synchronized boolean holds() throws IOException {
    for (Recorder chunk : chunks.values()) {
      if (!chunk.isCurrent()) {
        return false;
      }
    }
    return stamps.hold();
  }
}
