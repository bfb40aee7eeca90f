package mbrfs.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import mbrfs.check.Findings;
import mbrfs.disk.Overlay;
import mbrfs.scan.Scan;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptWriter;
import mbrfs.testing.MemoryDisk;

/** The input is a disk. Its scan gives a script that is taken, and that drops no partition. */
public final class ScanTarget {
  private ScanTarget() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    MemoryDisk disk = new MemoryDisk(Arrays.copyOf(input, Math.max(64 * 512, input.length)));
    Findings.of(disk);
    String script = Scan.of(disk, true, bytes -> {}).script();
    assertThat(script).doesNotContainPattern("[\\p{Cc}&&[^\\n]]");
    Overlay written = new Overlay(disk);
    ScriptWriter.apply(written, script);
    PartitionTable after = PartitionTable.read(written);
    PartitionTable.read(disk).partitions().stream()
        .filter(partition -> !partition.entry().holdsOthers())
        .forEach(
            partition -> assertThat(after.partitioned()).as(script).contains(partition.extent()));
  }
}
