package mbrfs.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import mbrfs.codec.Printable;

/** Standard output and error. Unlike {@code System.out}, this does not swallow a failed write. */
final class Terminal {
  static final int OUTPUT = 1;
  static final int ERROR = 2;

  private static final FileChannel OUT = new FileOutputStream(FileDescriptor.out).getChannel();

  private Terminal() {}

  static void print(String text) throws CommandException {
    write(ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** Returns false once the reader has gone, as head does, which is no error. */
  static boolean write(ByteBuffer bytes) throws CommandException {
    try {
      while (bytes.hasRemaining()) {
        OUT.write(bytes);
      }
      return true;
    } catch (IOException e) {
      if (String.valueOf(e.getMessage()).contains("Broken pipe")) {
        return false;
      }
      throw unwritable(e);
    }
  }

  /** Whether the output goes to a regular file. */
  static boolean isFile() {
    return Files.isRegularFile(Path.of("/proc/self/fd/" + OUTPUT));
  }

  /** How many bytes that file has behind the place of the next write. */
  static long bytesAhead() throws CommandException {
    try {
      return Math.max(0, OUT.size() - OUT.position());
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  /** Moves that place past the file's end, if it can. With O_APPEND, Java finds it at the end. */
  static boolean skip(long count) {
    try {
      long start = OUT.position();
      // The second test is for another program that has just appended as much.
      if (OUT.position(start + count).position() == start + count && OUT.size() < start + count) {
        return true;
      }
      OUT.position(start);
      return false;
    } catch (IOException e) {
      return false;
    }
  }

  private static CommandException unwritable(IOException cause) {
    return new CommandException(
        "cannot write the output: " + cause.getMessage() + "; send it somewhere else");
  }

  /** One line on standard error, whatever is in the message. */
  static void tell(String message) {
    System.err.println("mbrfs: " + Printable.of(message));
  }

  static void warn(String message) {
    tell("warning: " + message);
  }

  static int fail(String message) {
    tell(message);
    return Exit.ERROR;
  }

  /** Java 17 can tell this only of standard input and output together. */
  static boolean isAt(int descriptor) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return false;
    }
  }
}
