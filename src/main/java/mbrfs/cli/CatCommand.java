package mbrfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import mbrfs.disk.OpenImage;
import mbrfs.tree.Access;
import mbrfs.tree.Caller;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Print files of an image, without mounting.")
final class CatCommand implements Callable<Integer> {
  private static final int CHUNK = 1 << 20;
  private static final int MIN_SKIP_BYTES = 16 << 20;

  @Mixin ImageArgument source;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "PATH",
      description = "Such as layout or files/part2/etc/fstab.")
  List<String> paths = new ArrayList<>();

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = source.openReadOnly()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND);
      for (String given : paths) {
        try {
          tree.caveat(TreePath.of(given)).ifPresent(Terminal::warn);
          String path = TreePath.followed(tree, given);
          try (Handle file = tree.open(path, Access.READ)) {
            print(path, file);
          }
        } catch (IOException e) {
          throw new CommandException(given, e);
        }
      }
    }
    return Exit.SUCCESS;
  }

  private static void print(String path, Handle file) throws IOException, CommandException {
    boolean shown = Terminal.isAt(Terminal.OUTPUT);
    if (shown && (file.isPartition() || path.endsWith(".bin"))) {
      throw binary(path);
    }
    long size = file.size();
    ByteBuffer chunk = ByteBuffer.allocateDirect((int) Math.min(size, CHUNK));
    // Asking for holes loads native code, which takes longer than reading a small file.
    boolean skips = size > MIN_SKIP_BYTES && !shown;
    try (Progress progress = new Progress(path, size);
        SparseOutput output = new SparseOutput()) {
      long hole = skips ? 0 : size;
      for (long at = 0; at < size; progress.reached(at)) {
        if (at >= hole) {
          long data = file.nextData(at, size);
          if (!output.writeZeros(data - at) || data == size) {
            return;
          }
          at = data;
          // Another program may have made a hole here meanwhile.
          hole = Math.max(at + 1, file.nextHole(at, size));
        }
        readSome(path, file, at, chunk.clear().limit((int) Math.min(chunk.capacity(), hole - at)));
        at += chunk.limit();
        if (shown && file.isInPartition() && hasControls(chunk)) {
          throw binary(path);
        }
        if (!output.write(chunk)) {
          return;
        }
      }
    }
  }

  private static void readSome(String path, Handle file, long offset, ByteBuffer chunk)
      throws IOException, CommandException {
    readBeforeDamage(file, offset, chunk);
    if (!chunk.flip().hasRemaining()) {
      throw new CommandException(path + " was shortened while it was read; read it again");
    }
  }

  /** Asks for less where it fails, so that what lies before the damage is saved. */
  private static void readBeforeDamage(Handle file, long offset, ByteBuffer chunk)
      throws IOException {
    for (int length = chunk.limit(); ; length /= 2) {
      try {
        file.read(offset, chunk.clear().limit(length));
        return;
      } catch (IOException e) {
        if (length == 1 || !file.isInPartition()) {
          throw e;
        }
      }
    }
  }

  /** Whether a terminal might obey some of it. Lines may end as DOS has them, and files in ^Z. */
  private static boolean hasControls(ByteBuffer bytes) {
    return UTF_8
        .decode(bytes.duplicate())
        .chars()
        .anyMatch(c -> Character.isISOControl(c) && "\t\n\f\r\032".indexOf(c) < 0);
  }

  private static CommandException binary(String path) {
    return new CommandException(
        path + " is binary and would garble the terminal; redirect it, or pipe it to xxd");
  }
}
