package mbrfs.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mbrfs.table.EbrChain.Break;
import mbrfs.table.EbrChain.Problem;
import mbrfs.testing.Shell;
import mbrfs.testing.TableBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EbrChainTest {
  private final TableBuilder disk = new TableBuilder(4000).entry(0, 0, 0x05, 100, 2900);

  @TempDir Path directory;

  private PartitionTable table() throws IOException {
    return PartitionTable.read(disk.disk());
  }

  private List<Long> starts() throws IOException {
    return table().chain().logicals().stream().map(Partition::start).toList();
  }

  private void assertPartxAgrees() throws IOException {
    Files.write(directory.resolve("disk.img"), disk.disk().bytes());
    assertThat(table().partitions().stream().map(p -> p.number() + " " + p.start()))
        .containsExactlyElementsOf(
            new Shell(directory).ok("partx -rgo NR,START disk.img").lines().toList());
    assertThat(table().chain().breaks()).isEmpty();
  }

  @Test
  void backwardsAndThroughAnEmptyEbr() throws IOException {
    disk.entry(100, 0, 0x83, 1, 10).entry(100, 1, 0x05, 700, 50);
    disk.entry(800, 1, 0x05, 300, 50).entry(400, 0, 0x83, 5, 10);
    assertThat(starts()).containsExactly(101L, 405L);
    // partx gives up at a link that goes backwards; Linux and sfdisk do not.
    Files.write(directory.resolve("disk.img"), disk.disk().bytes());
    assertThat(new Shell(directory).ok("sfdisk -d disk.img"))
        .containsPattern("img6 : start= *405,");
  }

  @Test
  void anySlotMayHoldDataOrTheLinkButGarbageIsPassedOver() throws IOException {
    disk.entry(100, 0, 0x0f, 300, 50).entry(100, 1, 0x83, 1, 10).entry(100, 2, 0x07, 20, 10);
    disk.entry(400, 0, 0x83, 5, 10).entry(400, 3, 0x83, 40, 500);
    assertThat(starts()).containsExactly(101L, 120L, 405L);
    assertPartxAgrees();
  }

  @Test
  void twoContainers() throws IOException {
    disk.entry(0, 2, 0x85, 3000, 900).entry(100, 0, 0x83, 1, 10).entry(3000, 0, 0x83, 2, 10);
    assertThat(starts()).containsExactly(101L, 3002L);
    assertPartxAgrees();
  }

  @ParameterizedTest
  @CsvSource({"0, LOOP", "500, UNSIGNED", "4294967000, PAST_END"})
  void aBadLinkEndsTheChain(long link, Problem problem) throws IOException {
    disk.entry(100, 0, 0x83, 1, 10).entry(100, 1, 0x05, link, 50);
    assertThat(starts()).containsExactly(101L);
    assertThat(table().chain().breaks()).containsExactly(new Break(problem, 100, 100 + link));
  }

  @ParameterizedTest
  @CsvSource({"1, 251", "0, 0"})
  void anEndlessChainStopsAtTheLimit(int sectorsEach, int found) throws IOException {
    for (int link = 0; link < 2800; link += 2) {
      disk.entry(100 + link, 0, 0x83, 1, sectorsEach).entry(100 + link, 1, 0x05, link + 2, 2);
    }
    assertThat(starts()).hasSize(found);
    assertThat(table().chain().breaks())
        .extracting(Break::problem)
        .containsExactly(Problem.TOO_LONG);
  }

  @Test
  void writingTheDumpBackMendsALoopAndKeepsAnOddChain() throws IOException {
    disk.entry(100, 0, 0x83, 1, 10).entry(100, 1, 0x83, 11, 10);
    byte[] before = disk.disk().bytes().clone();
    ScriptWriter.apply(disk.disk(), ScriptDump.of(table()));
    assertThat(disk.disk().bytes()).isEqualTo(before);

    disk.entry(100, 1, 0x05, 50, 20).entry(150, 0, 0x83, 1, 10).entry(150, 1, 0x05, 0, 20);
    ScriptWriter.apply(disk.disk(), ScriptDump.of(table()));
    assertThat(starts()).containsExactly(101L, 151L);
    assertPartxAgrees();
  }
}
