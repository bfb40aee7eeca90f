package mbrfs.tree;

import java.io.IOException;
import mbrfs.disk.DataCount;

/** The footprint of a file that stands for the image's bytes from {@code base} on. */
record ImageBytes(LiveImage image, long base) implements Attributes.Footprint {
  @Override
  public long dataBytes(long size) throws IOException {
    return image.shared(disk -> DataCount.of(disk, base, base + size));
  }
}
