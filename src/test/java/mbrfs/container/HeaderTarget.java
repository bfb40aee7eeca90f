package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import mbrfs.disk.Containers;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;
import mbrfs.testing.MemoryDisk;

/** A fuzzing target: as any virtual disk's file, the input is taken or refused with a remedy. */
public final class HeaderTarget {
  private HeaderTarget() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Disk file = new MemoryDisk(input);
    Containers.formatOf(file);
    for (Driver driver : Driver.values()) {
      try {
        Header.read(Path.of("x"), driver, file);
        Wholeness.require(Path.of("x"), driver, file);
      } catch (ImageException e) {
        assertThat(e.getMessage()).startsWith("x ").contains("; ");
      }
    }
  }
}
