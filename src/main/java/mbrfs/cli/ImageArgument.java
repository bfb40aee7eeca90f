package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import mbrfs.container.Images;
import mbrfs.container.Images.Use;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.disk.OpenImage;
import mbrfs.fuse.MountTable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** IMAGE and the options for opening it, which most commands take. */
final class ImageArgument {
  static final String ALLOW_OUTSIDE_FILES = "--allow-outside-files";

  /** A mount that was just unmounted by other means may take a moment to let go. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private static final long POLL_NANOS = 20_000_000;

  @Parameters(
      index = "0",
      paramLabel = "IMAGE",
      description =
          "A block device, or a raw, qcow2, VMDK, VHD, VHDX, VDI, xz, gzip, zstd or zip file.")
  Path path;

  @Option(
      names = "--sector-size",
      paramLabel = "N",
      description = "512, 1024, 2048 or 4096. Default: 512, or a device's own.")
  String sectorSize = "";

  @Option(
      names = ALLOW_OUTSIDE_FILES,
      description = "Let an image name backing files and extents outside its own folder.")
  boolean allowOutsideFiles;

  static int sectorSize(String sectorSize) throws CommandException {
    return switch (sectorSize) {
      case "" -> Image.NATIVE_SECTOR_SIZE;
      case "512", "1024", "2048", "4096" -> Integer.parseInt(sectorSize);
      default ->
          throw new CommandException(
              "'" + sectorSize + "' is not a sector size; give 512, 1024, 2048 or 4096");
    };
  }

  OpenImage openReadOnly() throws IOException, CommandException {
    return open(Use.READ);
  }

  /** For a command, whose input may come from another that reads the same image. */
  OpenImage openWritable() throws IOException, CommandException {
    return open(Use.WRITE_LATER);
  }

  OpenImage open(Use use) throws IOException, CommandException {
    Images images = new Images(sectorSize(sectorSize), allowOutsideFiles, Progress::new);
    long deadline = System.nanoTime() + GRACE.toNanos();
    while (true) {
      try {
        return images.open(path, use);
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
