package mbrfs.cli;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import mbrfs.tree.Refusal;

/** Bytes of a known number: from memory, a file, or what was saved of a pipe. */
record Input(ReadableByteChannel bytes, long size) implements Closeable {
  private static final int IN_MEMORY = 8 << 20;

  static Input of(byte[] bytes) {
    return new Input(Channels.newChannel(new ByteArrayInputStream(bytes)), bytes.length);
  }

  /** Standard input. A pipe is read to its end, or until it has brought more than {@code most}. */
  static Input standard(long most) throws IOException, CommandException {
    FileChannel input = new FileInputStream(FileDescriptor.in).getChannel();
    if (input.size() > 0) {
      return new Input(input, Math.max(0, input.size() - input.position()));
    }
    ByteBuffer chunk = ByteBuffer.allocate(IN_MEMORY);
    fill(chunk, input);
    return chunk.limit() < IN_MEMORY
        ? of(Arrays.copyOf(chunk.array(), chunk.limit()))
        : saved(chunk, input, most);
  }

  private static Input saved(ByteBuffer chunk, FileChannel input, long most)
      throws CommandException {
    try {
      FileChannel file =
          FileChannel.open(
              Files.createTempFile("mbrfs", null),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
      do {
        while (chunk.hasRemaining()) {
          file.write(chunk);
        }
      } while (file.size() <= most && fill(chunk, input));
      return new Input(file.position(0), file.size());
    } catch (IOException e) {
      throw new CommandException(
          ("cannot keep the input in "
                  + System.getProperty("java.io.tmpdir")
                  + " until it is whole: ")
              + (e.getMessage() + "; set TMPDIR, or send a file in place of a pipe"));
    }
  }

  /** Returns false at the end of the input. */
  static boolean fill(ByteBuffer chunk, ReadableByteChannel input) throws IOException {
    chunk.clear();
    int count = 0;
    try {
      while (chunk.hasRemaining() && count >= 0) {
        count = input.read(chunk);
      }
    } catch (IOException e) {
      throw new Refusal(
          Refusal.Reason.IO,
          "cannot read standard input: " + e.getMessage() + "; send it a file or a pipe");
    }
    return chunk.flip().hasRemaining();
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
