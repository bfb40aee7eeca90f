package mbrfs.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import mbrfs.disk.ImageException.Reason;

/** What Linux knows about a block device beyond its bytes. */
final class BlockDevice {
  private static final int S_IFMT = 0xf000;
  private static final int S_IFBLK = 0x6000;
  private static final int O_EXCL = 0x80;
  private static final int O_CLOEXEC = 0x80000;
  private static final int EBUSY = 16;

  private BlockDevice() {}

  static boolean isAt(Path path) throws IOException {
    return ((int) Files.getAttribute(path, "unix:mode") & S_IFMT) == S_IFBLK;
  }

  static int sectorSize(Path device) throws IOException {
    Path directory = sysfs(device);
    // A partition has no queue of its own.
    Path disk = Files.exists(directory.resolve("partition")) ? directory.resolve("..") : directory;
    Path file = disk.resolve("queue/logical_block_size");
    if (!Files.exists(file)) {
      throw new ImageException(
          "/sys does not give the sector size of " + device + "; name it with --sector-size");
    }
    return Integer.parseInt(Files.readString(file).strip());
  }

  /** Claims the device as mkfs does, which fails while it or any of its partitions is in use. */
  static Closeable claim(Path device) throws IOException {
    // Linux lets a write-protected device be opened for writing, and fails only the writes.
    Path readOnly = sysfs(device).resolve("ro");
    if (Files.exists(readOnly) && Files.readString(readOnly).startsWith("1")) {
      throw new ImageException(
          Reason.NOT_WRITABLE, device + " is write-protected; lift that to change it");
    }
    int fd = Libc.open(device.toString(), O_EXCL | O_CLOEXEC);
    if (fd < 0) {
      int errno = Libc.errno();
      throw new ImageException(
          errno == EBUSY
              ? device + " is in use (mounted, swap, RAID or LVM); release it, or use --read-only"
              : device + " cannot be claimed for writing (errno " + errno + "); use --read-only");
    }
    return () -> Libc.close(fd);
  }

  private static Path sysfs(Path device) throws IOException {
    long number = (long) Files.getAttribute(device, "unix:rdev");
    long major = number >> 8 & 0xfff;
    long minor = (number & 0xff) | (number >> 12 & 0xffffff00L);
    return Path.of("/sys/dev/block", major + ":" + minor);
  }
}
