package mbrfs.cli;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import mbrfs.disk.OpenImage;
import mbrfs.tree.Access;
import mbrfs.tree.Caller;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Write a file of an image, without mounting.")
final class WriteCommand implements Callable<Integer> {
  private static final int CHUNK = 256 * 1024;

  @Mixin ImageArgument source;

  @Parameters(
      index = "1",
      paramLabel = "PATH",
      description = "Such as table, part1 or files/part1/config.txt.")
  String given;

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "What to write. Default: standard input.")
  @Nullable String value;

  @Override
  public Integer call() throws IOException, CommandException {
    try (OpenImage image = source.openWritable()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND, true);
      if (Tree.isInPartition(TreePath.of(given))) {
        upload(tree);
        return Exit.SUCCESS;
      }
      checkBeforeEdits(tree);
      try (Handle file = tree.open(TreePath.of(given), Access.REPLACE)) {
        if (value == null) {
          copyInput(file);
        } else {
          file.writeFully(0, ByteBuffer.wrap(bytesOf(value, file.isPartition())));
        }
        file.flush();
        tree.sync();
      } catch (IOException e) {
        throw new CommandException(given, e);
      }
      tree.aftermath().forEach(Terminal::tell);
      if (TreePath.of(given).equals(Tree.EMULATE_BOOT) && !tree.bootRuns().hasRun()) {
        Terminal.tell(
            "warning: nothing was booted, and options are kept only by a mount; to boot with them,"
                + " run mbrfs boot IMAGE OPTIONS");
      }
    }
    return Exit.SUCCESS;
  }

  private static void checkBeforeEdits(Tree tree) {
    try {
      tree.checkBeforeEdits();
    } catch (IOException e) {
      Terminal.warn("cannot check the image: " + Main.describe(e));
    }
  }

  private void upload(Tree tree) throws CommandException {
    if (!TreePath.endsInName(given)) {
      throw new CommandException(given + " names a folder; add the file's name");
    }
    // A partition's files have any names, so .bin alone does not catch a source given as VALUE.
    if (value != null && new File(value).isFile()) {
      throw new CommandException(
          "VALUE is the text to write, and "
              + value
              + " is a file here; to copy it, use < "
              + value);
    }
    try {
      Upload upload = new Upload(tree, TreePath.of(given));
      try (Input input =
          value == null ? Input.standard(upload.limit()) : Input.of(bytesOf(value, false))) {
        upload.write(input);
      }
    } catch (IOException e) {
      throw new CommandException(given, e);
    }
  }

  private byte[] bytesOf(String text, boolean forPartition) throws CommandException {
    if (text.isEmpty()) {
      throw new CommandException("the value is empty; give one, or none to read standard input");
    }
    // Java has put this in place of each byte that was not UTF-8.
    if (text.indexOf('\ufffd') >= 0) {
      throw new CommandException("the value is not text in UTF-8; send it as standard input");
    }
    // Someone who names a source file here would otherwise get its name written over their data.
    if (forPartition || given.endsWith(".bin")) {
      throw new CommandException(
          given
              + " is binary and takes no VALUE; send it standard input: ... "
              + given
              + " < FILE");
    }
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private void copyInput(Handle file) throws IOException {
    FileChannel input = new FileInputStream(FileDescriptor.in).getChannel();
    // A pipe has no size, and no position to ask for.
    long size = input.size() > 0 ? input.size() - input.position() : Progress.UNKNOWN;
    file.requireRoomFor(size);
    ByteBuffer chunk = ByteBuffer.allocateDirect(CHUNK);
    ByteBuffer zeros = ByteBuffer.allocateDirect(CHUNK);
    try (Progress progress = new Progress(given, size)) {
      for (long offset = 0; Input.fill(chunk, input); offset += chunk.limit()) {
        if (file.isPartition() && chunk.equals(zeros) && offset + CHUNK <= file.size()) {
          // As a hole, so that a sparse image stays sparse.
          file.zero(offset, CHUNK);
        } else {
          file.writeFully(offset, chunk);
        }
        progress.reached(offset + chunk.limit());
      }
    }
  }
}
