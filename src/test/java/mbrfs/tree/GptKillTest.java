package mbrfs.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import mbrfs.testing.FaultyStorage;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An edit is cut after each of its writes, and sfdisk must find the old table or the new. */
class GptKillTest {
  private static final String SCRIPT = "label: gpt\n" + "size=8, type=swap\n".repeat(9);

  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true                                                          | table        |
          true                                                          | gpt6.name    | new
          dd if=/dev/zero of=disk.img seek=1 count=1 conv=notrunc       | table        |
          dd if=/dev/zero of=disk.img seek=2 count=1 conv=notrunc       | gpt6.name    | new
          dd if=/dev/zero of=disk.img seek=4095 count=1 conv=notrunc    | table        |
          truncate -s 3M disk.img                                       | gpt6.sectors | max
          truncate -s 3M disk.img                                       | table        |
          truncate -s 3M disk.img                                       | image-size   | 3M
          """)
  void oneCopyStaysWhole(String mishap, String file, String value) throws IOException {
    w.ok("truncate -s 2M disk.img; printf ',16\\n%.0s' {1..6} | sfdisk -qX gpt disk.img;" + mishap);
    byte[] old = Files.readAllBytes(w.path("disk.img"));
    String text = value == null ? SCRIPT : value + "\n";
    String before = judged(old);
    byte[] done = old.clone();
    write(new FaultyStorage(done), file, text);
    String after = judged(done);
    assertThat(after).isNotEqualTo(before);

    for (int writes = 0; ; writes++) {
      byte[] bytes = old.clone();
      FaultyStorage storage = new FaultyStorage(bytes);
      storage.dieAfterWrites(writes);
      try {
        write(storage, file, text);
        assertThat(writes).isGreaterThan(3);
        return;
      } catch (IOException cut) {
        assertThat(judged(bytes)).as("after %d writes", writes).isIn(before, after);
      }
      write(new FaultyStorage(bytes), file, text);
      assertThat(judged(bytes)).isEqualTo(after);
      assertThat(w.ok("sfdisk -d disk.img 2>&1 >/dev/null")).as("%d writes", writes).isEmpty();
    }
  }

  /** Without the uuids, as new ones are random. */
  private String judged(byte[] bytes) throws IOException {
    Files.write(w.path("disk.img"), bytes);
    return w.ok("sfdisk -d disk.img | sed -E 's/uuid=[^,]*//'");
  }

  private static void write(FaultyStorage storage, String path, String text) throws IOException {
    try (Handle file = new Tree(storage, List.of(), Caller.COMMAND).open(path, Access.REPLACE)) {
      file.writeFully(0, ByteBuffer.wrap(text.getBytes(UTF_8)));
      file.flush();
    }
  }
}
