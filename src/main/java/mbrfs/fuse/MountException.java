package mbrfs.fuse;

/** Mounting or unmounting failed. The message gives the cause and the remedy. */
public final class MountException extends Exception {
  MountException(String message) {
    super(message);
  }
}
