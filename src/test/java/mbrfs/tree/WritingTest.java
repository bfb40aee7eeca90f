package mbrfs.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mbrfs.table.Extent;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.testing.FaultyStorage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sequences of calls, and faults, that are hard to bring about through a mount. */
class WritingTest {
  private static final String OLD = "label-id: 0x1\n,1M\n,,E\n,1M\n,2M\n,1M\n,3M\n";

  private final byte[] bytes = new byte[32 << 20];
  private FaultyStorage storage;
  private Tree tree;

  @BeforeEach
  void partition() throws IOException {
    storage = new FaultyStorage(bytes);
    tree = new Tree(storage, List.of(), Caller.COMMAND);
    write("table", OLD);
  }

  private void write(String path, String text) throws IOException {
    try (Handle file = tree.open(path, Access.REPLACE)) {
      send(file, 0, text);
    }
  }

  private static void send(Handle file, long offset, String text) throws IOException {
    file.writeFully(offset, ByteBuffer.wrap(text.getBytes(UTF_8)));
    file.flush();
  }

  private String read(String path) throws IOException {
    try (Handle file = tree.open(path, Access.READ)) {
      ByteBuffer text = ByteBuffer.allocate((int) file.size());
      file.read(0, text);
      return new String(text.array(), UTF_8).strip();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "disk-id, DEADBEEF, 0xdeadbeef",
    "disk-id, 10, 0x00000010",
    "reserved, ' 0X5A5A\t', 0x5a5a",
    "boot-signature, 55 AA, 55aa",
    "part1.type, 10, 0x10",
    "part1.type, FAT32, 0x0c",
    "part1.type, uefi, 0xef",
    "part1.active, On, 1",
    "part1.active, FALSE, 0",
    "part1.sectors, 010, 10",
    "part1.sectors, -010, 2038",
    "part1.sectors, -0x10, 2032",
    "part1.sectors, +0, 2048",
    "part8.sectors, ' +100 ', 6244",
    "part1.sectors, 0x10, 16"
  })
  void valuesAsPeopleTypeThem(String path, String typed, String shown) throws IOException {
    write(path, typed);
    assertThat(read(path)).isEqualTo(shown);
  }

  @Test
  void aFileThatStaysOpenTakesOneValueAfterAnother() throws IOException {
    try (Handle file = tree.open("part1.type", Access.REPLACE)) {
      send(file, 0, "7\n");
      send(file, 2, "c\n");
      assertThatThrownBy(() -> send(file, 4, "zz\n")).isInstanceOf(Refusal.class);
    }
    assertThat(read("part1.type")).isEqualTo("0x0c");
  }

  @Test
  void aRelativeSizeCountsOnceHoweverOftenItIsSaved() throws IOException {
    try (Handle file = tree.open("part8.sectors", Access.REPLACE)) {
      send(file, 0, "+1");
      send(file, 2, "0");
      send(file, 3, "\n");
      send(file, 4, "-4\n");
    }
    assertThat(read("part8.sectors")).isEqualTo("6150");
  }

  @ParameterizedTest
  @CsvSource({
    "part1.sectors, -2048, a plain 0 removes it",
    "part1.sectors, -9999, would make -7951",
    "part1.sectors, +4294967295, a partition has 1 to",
    "part1.sectors, +1, covers the EBR",
    "part1.sectors, +-1, not a number",
    "part1.start, +2048, 2048+2048 is 4096",
    "part1.start, -1, 2048-1 is 2047"
  })
  void signsThatAreRefused(String path, String typed, String reason) {
    byte[] before = bytes.clone();
    assertThatThrownBy(() -> write(path, typed)).hasMessageContaining(reason);
    assertThat(Arrays.mismatch(bytes, before)).isEqualTo(-1);
  }

  @Test
  void aScriptMayBreakOffInMidWordAtABlockBoundary() throws IOException {
    try (Handle file = tree.open("table", Access.REPLACE)) {
      file.writeFully(0, ByteBuffer.wrap(("#".repeat(4089) + "\n,1M,sw").getBytes(UTF_8)));
      send(file, 4096, "ap\n");
    }
    assertThat(read("part1.type")).isEqualTo("0x82");
  }

  @Test
  void aSecondSaveAndAnUndoLeaveOtherPeoplesEditsAlone() throws IOException {
    try (Handle file = tree.open("mbr.bin", Access.UPDATE)) {
      send(file, 450, "\u0007");
      write("part1.type", "c");
      send(file, 0, "x");
      assertThat(read("part1.type")).isEqualTo("0x0c");

      write("disk-id", "2");
      assertThatThrownBy(() -> send(file, 512, "x")).isInstanceOf(Refusal.class);
    }
    assertThat(bytes[0]).isZero();
    assertThat(read("part1.type") + read("disk-id")).isEqualTo("0x0c0x00000002");
  }

  @Test
  void aTableWriteThatFailsHalfwayIsTakenBack() {
    byte[] before = bytes.clone();
    storage.failOneWriteAfter(2);
    assertThatThrownBy(() -> write("table", ",,E\n,4M\n,4M\n,4M\n"))
        .isInstanceOf(IOException.class);
    assertThat(Arrays.mismatch(bytes, before)).isEqualTo(-1);
  }

  @Test
  void anErrorOfTheJvmIsTakenBackTooAndLeavesNoLockHeld() throws Exception {
    byte[] before = bytes.clone();
    storage.failOneWriteAfter(2, new OutOfMemoryError());
    assertThatThrownBy(() -> write("table", ",,E\n,4M\n,4M\n,4M\n"))
        .isInstanceOf(OutOfMemoryError.class);
    assertThat(Arrays.mismatch(bytes, before)).isEqualTo(-1);
    storage.failOneWriteAfter(0, new StackOverflowError());
    assertThatThrownBy(() -> write("part1", "x")).isInstanceOf(StackOverflowError.class);

    // On a thread of its own, since this one could take a lock again that it still held.
    assertTimeoutPreemptively(Duration.ofSeconds(60), () -> write("disk-id", "2"));
    assertThat(read("disk-id")).isEqualTo("0x00000002");
  }

  @Test
  void aWriterThatCannotSpareWhatOthersWroteIsRefused() throws IOException {
    try (Handle first = tree.open("part1", Access.REPLACE);
        Handle other = tree.open("part1", Access.UPDATE)) {
      for (int i = 0; i <= Cut.MAX_STRETCHES; i++) {
        send(other, 2 * i, "x");
      }
      byte[] before = bytes.clone();
      assertThatThrownBy(() -> send(first, 900_000, "y")).hasMessageContaining("too many places");
      assertThat(Arrays.mismatch(bytes, before)).isEqualTo(-1);
    }
  }

  @Test
  void aSparseCopyMayPunchAnyNumberOfHoles() throws IOException {
    int pieces = 2 * Cut.MAX_STRETCHES;
    Arrays.fill(bytes, 1 << 20, 2 << 20, (byte) 'x');
    try (Handle file = tree.open("part1", Access.REPLACE)) {
      for (int i = 0; i < pieces; i++) {
        file.zero(3 * i, 1);
        send(file, 3 * i + 2, "a");
      }
      assertThat(file.size()).isEqualTo(1 << 20);
    }
    assertThat(new String(bytes, 1 << 20, 3 * pieces + 1, UTF_8).replace("\0\0a", ""))
        .isEqualTo("x");
  }

  /** What docs/safety.md promises of a crash in the middle. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        ",1M\n,,E\n,2M\n,1M\n,3M\n,1M\n,1M\n",
        ",1M\n,,E\n,1M\n",
        ",20M\n,,E\n,1M\n,1M\n",
        ",3M\n,,E\n,2M\n,1M\n,1M\n",
        ",,E\n,1M\n,1M\n,1M\n,1M\n"
      })
  void aTableWriteCutAtAnyPointShowsOnlyOldAndNewPartitions(String lines) throws IOException {
    String script = "label-id: 0x2\n" + lines;
    byte[] old = bytes.clone();
    Set<Extent> known = extents();
    write("table", script);
    known.addAll(extents());
    String finished = read("table");

    for (int writes = 0; ; writes++) {
      System.arraycopy(old, 0, bytes, 0, old.length);
      storage.dieAfterWrites(writes);
      try {
        write("table", script);
        assertThat(writes).isGreaterThan(1);
        return;
      } catch (IOException cut) {
        assertThat(Arrays.copyOf(bytes, 512)).isEqualTo(Arrays.copyOf(old, 512));
        assertThat(extents()).isSubsetOf(known);
      }
      storage.dieAfterWrites(Integer.MAX_VALUE);
      write("table", script);
      assertThat(read("table")).isEqualTo(finished);
    }
  }

  private Set<Extent> extents() throws IOException {
    return new HashSet<>(
        PartitionTable.read(storage).partitions().stream().map(Partition::extent).toList());
  }
}
