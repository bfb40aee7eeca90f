package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;
import mbrfs.fuse.MountTable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** IMAGE and {@code --sector-size}, which most commands take. */
final class ImageArgument {
  /** A mount that was just unmounted by other means may take a moment to let go. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private static final long POLL_NANOS = 20_000_000;

  @Parameters(index = "0", paramLabel = "IMAGE", description = "A raw image or a block device.")
  Path path;

  @Option(
      names = "--sector-size",
      paramLabel = "N",
      description = "512, 1024, 2048 or 4096. Default: 512, or a device's own.")
  String sectorSize = "";

  int sectorSize() throws CommandException {
    return switch (sectorSize) {
      case "" -> Image.NATIVE_SECTOR_SIZE;
      case "512", "1024", "2048", "4096" -> Integer.parseInt(sectorSize);
      default ->
          throw new CommandException(
              "'" + sectorSize + "' is not a sector size; give 512, 1024, 2048 or 4096");
    };
  }

  OpenImage openReadOnly() throws IOException, CommandException {
    return Image.openReadOnly(path, sectorSize());
  }

  OpenImage openWritable() throws IOException, CommandException {
    long deadline = System.nanoTime() + GRACE.toNanos();
    while (true) {
      try {
        return Image.openWritable(path, sectorSize());
      } catch (ImageException e) {
        if (e.reason() != ImageException.Reason.LOCKED) {
          throw e;
        }
        Optional<Path> mount = MountTable.writerOf(path);
        if (mount.isPresent()) {
          throw new CommandException(
              path + " is mounted for writing at " + mount.get() + "; work there, or unmount it");
        }
        if (System.nanoTime() > deadline) {
          throw e;
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }
}
