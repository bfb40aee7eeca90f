package mbrfs.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import mbrfs.tree.Access;
import mbrfs.tree.Handle;
import mbrfs.tree.Refusal;
import mbrfs.tree.Refusal.Reason;
import mbrfs.tree.Space;
import mbrfs.tree.Tree;

/**
 * Writes one file in a partition. Nothing is written until all the input is there and is known to
 * fit, so a refusal costs no old byte, and the input may come from the same file.
 */
final class Upload {
  private static final int CHUNK = 1 << 20;

  private final Tree tree;
  private final String path;

  /** What was made for it, last first. */
  private final Deque<String> made = new ArrayDeque<>();

  Upload(Tree tree, String path) throws IOException {
    this.tree = tree;
    this.path = path;
    tree.requireWritable(path);
  }

  /** No file on this volume can be larger. */
  long limit() throws IOException {
    return space().blocks() * space().blockSize();
  }

  private Space space() throws IOException {
    return tree.space(path.replaceFirst("(?s)^([^/]+/[^/]+)/.*", "$1"));
  }

  void write(Input input) throws IOException {
    try (Handle file = open(input.size())) {
      file.requireRoomFor(input.size());
      ByteBuffer chunk = ByteBuffer.allocateDirect((int) Math.min(CHUNK, input.size() + 1));
      long offset = 0;
      try (Progress progress = new Progress(path, input.size())) {
        for (; Input.fill(chunk, input.bytes()); offset += chunk.limit()) {
          file.writeFully(offset, chunk);
          progress.reached(offset + chunk.limit());
        }
      }
      file.truncate(offset);
    } catch (IOException e) {
      for (String name : made) {
        tree.remove(name);
      }
      throw e;
    }
    tree.sync();
  }

  private Handle open(long size) throws IOException {
    if (tree.stat(path).isPresent()) {
      return tree.open(path, Access.UPDATE);
    }
    long free = space().freeBlocks() * space().blockSize();
    if (size > free) {
      throw new Refusal(
          Reason.NO_SPACE,
          "the volume has no room for it, with " + free + " bytes free; remove files there");
    }
    for (int end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) {
      String folder = path.substring(0, end);
      if (tree.stat(folder).isEmpty()) {
        tree.makeDirectory(folder);
        made.push(folder);
      }
    }
    Handle file = tree.create(path, false);
    made.push(path);
    return file;
  }
}
