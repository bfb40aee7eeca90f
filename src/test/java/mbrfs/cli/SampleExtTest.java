package mbrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import mbrfs.testing.FaultyStorage;
import mbrfs.tree.Access;
import mbrfs.tree.Caller;
import mbrfs.tree.Handle;
import mbrfs.tree.Tree;
import org.junit.jupiter.api.Test;

/** Nobody sees a rehearsal fail; commands would only start later. */
class SampleExtTest {
  @Test
  void itsFileCanBeRead() throws IOException {
    Tree tree = new Tree(new FaultyStorage(SampleExt.bytes()), List.of(), Caller.COMMAND);
    try (Handle file = tree.open("files/disk/" + SampleExt.NAME, Access.READ)) {
      ByteBuffer bytes = ByteBuffer.allocate((int) file.size());
      file.read(0, bytes);
      assertThat(bytes.array()).asString().isEqualTo(SampleExt.TEXT);
    }
  }
}
