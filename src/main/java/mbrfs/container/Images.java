package mbrfs.container;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import mbrfs.disk.Containers;
import mbrfs.disk.Format;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;

/**
 * Opens an image, whatever kind of file holds it.
 *
 * @param sectorSize as for {@link Image}
 * @param allowOutsideFiles whether an image may name files that are not in its folder
 */
public record Images(int sectorSize, boolean allowOutsideFiles, Meter.Factory meters) {
  /** What an image is opened for. */
  public enum Use {
    READ,
    WRITE,

    /**
     * As {@link #WRITE}, but a virtual disk lets readers in until the first write. One of them may
     * be making the bytes to write, and its refusal would look like empty input.
     */
    WRITE_LATER
  }

  public OpenImage open(Path path, Use use) throws IOException {
    try {
      // Raw comes first, so that it pays nothing for the other kinds.
      return use == Use.READ
          ? Image.openReadOnly(path, sectorSize)
          : Image.openWritable(path, sectorSize);
    } catch (ImageException refusal) {
      Format format = formatOf(path).orElseThrow(() -> refusal);
      if (Driver.of(format).isPresent()) {
        return VirtualDisk.open(path, format, use, this);
      }
      if (CompressedImage.FORMATS.contains(format)) {
        return CompressedImage.open(path, format, use, this);
      }
      throw new ImageException(Containers.notRaw(path, format) + "; " + format.remedy(path));
    }
  }

  private static Optional<Format> formatOf(Path path) throws IOException {
    try (Image file = Image.openContainer(path, false)) {
      return Containers.formatOf(file);
    }
  }

  /** No container is asked for its own, which few of them state. */
  int containedSectorSize() {
    return sectorSize == Image.NATIVE_SECTOR_SIZE ? 512 : sectorSize;
  }
}
