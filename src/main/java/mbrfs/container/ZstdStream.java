package mbrfs.container;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.List;
import mbrfs.disk.Containers;
import mbrfs.disk.ImageException;

/** The output of the installed zstd, which ends with a broken pipe if we are killed. */
final class ZstdStream extends InputStream {
  private final Program zstd;
  private final InputStream output;

  ZstdStream(Packed packed) throws IOException {
    if (!Program.isInstalled("zstd")) {
      throw new ImageException(
          Containers.notRaw(packed.name(), packed.format()) + "; install zstd, which unpacks it");
    }
    // Without --long, a window over 128 MiB is refused.
    zstd = new Program(List.of("zstd", "-dcq", "--long=31"), Redirect.from(packed.name().toFile()));
    output = zstd.process().getInputStream();
  }

  @Override
  public int read() throws IOException {
    return checked(output.read());
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    return checked(output.read(into, offset, length));
  }

  private int checked(int result) throws IOException {
    if (result < 0 && zstd.await() != 0) {
      throw new IOException(
          "zstd: " + zstd.complaint().replaceAll("(zstd: )?/\\*stdin\\*\\\\ ?: ", ""));
    }
    return result;
  }

  @Override
  public void close() throws IOException {
    zstd.process().destroy();
    zstd.await();
  }
}
