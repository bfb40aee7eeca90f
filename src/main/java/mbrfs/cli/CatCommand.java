package mbrfs.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import mbrfs.disk.Image;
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

  @Mixin ImageArgument source;

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "PATH", description = "Such as layout.")
  List<String> paths = new ArrayList<>();

  @Override
  public Integer call() throws IOException, CommandException {
    try (Image image = source.openReadOnly()) {
      Tree tree = new Tree(image, List.of(), Caller.COMMAND);
      for (String given : paths) {
        String path = TreePath.of(given);
        try (Handle file = tree.open(path, Access.READ)) {
          print(path, file);
        } catch (IOException e) {
          throw new CommandException(given, e);
        }
      }
    }
    return Exit.SUCCESS;
  }

  private static void print(String path, Handle file) throws IOException, CommandException {
    if ((file.isPartition() || path.endsWith(".bin")) && Terminal.isAt(Terminal.OUTPUT)) {
      throw new CommandException(
          path + " is binary and would garble the terminal; redirect it, or pipe it to xxd");
    }
    long size = file.size();
    ByteBuffer chunk = ByteBuffer.allocateDirect((int) Math.min(size, CHUNK));
    try (Progress progress = new Progress(path, size)) {
      for (long offset = 0; offset < size; offset += chunk.limit()) {
        file.read(offset, chunk.clear());
        if (!Terminal.write(chunk.flip())) {
          return;
        }
        progress.reached(offset + chunk.limit());
      }
    }
  }
}
