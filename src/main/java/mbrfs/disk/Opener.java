package mbrfs.disk;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import mbrfs.disk.ImageException.Reason;

/** Opens the path of an image, or says why that cannot be done and what to do about it. */
final class Opener {
  private Opener() {}

  /** False for a regular file; throws for anything else. */
  static boolean isDevice(Path path) throws IOException {
    BasicFileAttributes attributes;
    try {
      attributes = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      throw new ImageException(
          path + " does not exist; check the name, or make an image with mbrfs create");
    } catch (AccessDeniedException e) {
      throw new ImageException(path + " cannot be reached: permission denied; check its folders");
    } catch (FileSystemException e) {
      throw new ImageException(path + " cannot be reached: " + e.getReason() + "; check the name");
    }
    if (attributes.isOther() && BlockDevice.isAt(path)) {
      return true;
    }
    if (!attributes.isRegularFile()) {
      String kind = attributes.isDirectory() ? "a directory" : "a pipe, socket or character device";
      throw new ImageException(path + " is " + kind + "; name an image file or a block device");
    }
    return false;
  }

  static RandomAccessFile open(Path path, boolean writable) throws ImageException {
    try {
      return new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    } catch (FileNotFoundException e) {
      // The message is the path with the system's reason in brackets.
      if (writable && Files.isReadable(path)) {
        throw new ImageException(
            Reason.NOT_WRITABLE,
            "cannot write " + e.getMessage() + "; to change it, get write access or use a copy");
      }
      throw new ImageException("cannot read " + e.getMessage() + "; get read access to it");
    }
  }
}
