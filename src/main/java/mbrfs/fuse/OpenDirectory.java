package mbrfs.fuse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import jnr.ffi.Pointer;
import mbrfs.codec.Names;
import mbrfs.tree.Tree;
import org.jspecify.annotations.Nullable;
import ru.serce.jnrfuse.FuseFillDir;

/** A listing, taken when it is read from its start. What is damaged fails after what is not. */
final class OpenDirectory {
  final OpenName name;

  private List<String> names = List.of();
  private @Nullable IOException failure;

  OpenDirectory(String path) {
    this.name = new OpenName(path);
  }

  synchronized void read(Tree tree, long offset, Pointer buffer, FuseFillDir filler)
      throws IOException {
    if (offset == 0 || names.isEmpty()) {
      names = new ArrayList<>(List.of(".", ".."));
      failure = null;
      try {
        tree.list(name.path(), names::add);
      } catch (IOException e) {
        failure = e;
      }
    }
    if (offset >= names.size() && failure != null) {
      throw failure;
    }
    for (long at = offset; at < names.size(); at++) {
      byte[] terminated = Names.encode(names.get((int) at) + '\0');
      if (filler.apply(buffer, ByteBuffer.wrap(terminated), null, at + 1) != 0) {
        return;
      }
    }
  }
}
