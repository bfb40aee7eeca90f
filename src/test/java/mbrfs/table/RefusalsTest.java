package mbrfs.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.TableBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          label: sun                  | 1 | only label: dos
          label-id: xyz               | 1 | hex digits
          lable: dos                  | 1 | is no header
          unit: cylinders             | 1 | sectors
          ,1M/,1X                     | 2 | '1X' is not a size
          09,1M                       | 1 | no leading 0
          ,1M,linus                   | 1 | 'linus' is not a type
          ,1M,83,yes                  | 1 | boot flag
          ,1M,83,*,more               | 1 | 'more' is not expected
          sise=1M                     | 1 | 'sise' is not a field
          ,0                          | 1 | less than a sector
          ,100M                       | 1 | largest free space has 30720
          2048,100M                   | 1 | past the end
          ,/,                         | 2 | no free space
          0,100                       | 1 | covers the MBR
          2048,4096/4096,10           | 2 | part2 overlaps part1 in sectors 4096-4105
          ,1M/,1M/,1M/,1M/,1M         | 5 | make one of them extended
          p1: size=1M/p1: size=1M     | 2 | not free
          p5: size=1M                 | 1 | extended one on an earlier line
          ,,E/,1M,E                   | 2 | cannot be extended
          2048,4096,E/4096,4096       | 2 | ends outside the extended partition
          2048,,E/2048,10             | 2 | covers the EBR
          2048,,E/2049,10/2059,10     | 3 | free sector before it
          """)
  void aScriptErrorNamesItsLineAndCause(String lines, int line, String cause) {
    MemoryDisk disk = new TableBuilder(32768).disk();
    assertThatThrownBy(() -> ScriptWriter.apply(disk, lines.replace('/', '\n')))
        .isInstanceOf(TableException.class)
        .hasMessageStartingWith("line " + line + ": ")
        .hasMessageContaining(cause);
  }

  @Test
  void oldOdditiesMayStayOrShrinkButNotGrow() throws IOException {
    MemoryDisk disk =
        new TableBuilder(1000).entry(0, 0, 0x83, 10, 200).entry(0, 1, 0x83, 100, 2000).disk();
    new EntryEditor(disk, 1).setType(0x07);
    new EntryEditor(disk, 1).setSectors(150);
    new EntryEditor(disk, 2).setSectors(1500);
    ScriptWriter.apply(disk, ScriptDump.of(PartitionTable.read(disk)) + "1,5\n");
    assertThat(PartitionTable.read(disk).partitions())
        .extracting(Partition::extent)
        .containsExactly(new Extent(10, 150), new Extent(100, 1500), new Extent(1, 5));

    String dump = ScriptDump.of(PartitionTable.read(disk));
    MemoryDisk copy = new MemoryDisk(disk.bytes().clone());
    assertThatThrownBy(() -> new EntryEditor(copy, 1).setSectors(151))
        .hasMessageContaining("overlaps");
    assertThatThrownBy(() -> ScriptWriter.apply(disk, dump + "110,5\n"))
        .hasMessageContaining("overlaps");
  }
}
