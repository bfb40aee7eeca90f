package mbrfs.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import mbrfs.disk.Image;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same script must give the same bytes as sfdisk: entries, CHS fields and EBRs. */
class SfdiskAgreementTest {
  private static final String HEADER = "label: dos\nlabel-id: 0x90ab12cd\n";
  private static final int ROUNDS = Integer.getInteger("mbrfs.rounds", 100);

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          64M | ,16M,c,*/,,L
          64M | ,1000K/,1500K/,3000/,+
          64M | 100,1000/,10M/,100
          64M | 20000,1000/,20M
          64M | 20000,1000/,/,/,
          3M  | ,1M/,100K/,
          64M | ,1M/,20M,E/,1M/,1M/,
          64M | 2048,,5/2049,100/2200,100/,1M
          64M | 2048,,5/20000,2048/8192,100/,1M
          64M | x3 : size=1M/x1: size=2M, type=0x0c, bootable/size=1M Id=7
          64M | 1M 2MiB c */4M;1MB;S;-/-,-,linux
          64M | 010000,0x800,L/,1.5M,Ex
          64M | ,1M,0/,1M,"W95 FAT32 (LBA)"/,1M,e/;
          64M | grain: 512/,1000K/,1000K
          64M | sector-size: 4096/256,1000/,
          64M | ,10M,5/x2: size=1M/x5: size=1M
          64M | # nothing but the label
          20G | ,9G,7,*/,,f/,4G/,,82
          3T  | ,
          """)
  void formsThatPeopleType(String size, String lines) throws IOException {
    String script = HEADER + lines.replace('/', '\n') + "\n";
    assertThat(sfdisk(size, script)).isTrue();
    assertSameBytes(size, script);
  }

  @Test
  void seededScripts() throws IOException {
    Random random = new Random(1);
    int compared = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String size = pick(random, "300M", "1000001K", "30G");
      String script = HEADER + String.join("\n", randomLines(random)) + "\n";
      if (sfdisk(size, script)) {
        try {
          assertSameBytes(size, script);
          compared++;
        } catch (TableException e) {
          // sfdisk shrinks or drops such a partition without a word.
          assertThat(e)
              .as(script)
              .hasMessageFindingMatch("do not fit|no free space|slots are taken");
        }
      }
    }
    assertThat(compared).isGreaterThan(ROUNDS * 3 / 4);
  }

  private static List<String> randomLines(Random random) {
    List<String> lines = new ArrayList<>();
    int primaries = 1 + random.nextInt(4);
    int extended = random.nextInt(primaries + 1);
    long cursor = pick(random, 63, 2048, 2048, 8192);
    for (int i = 0; i < primaries; i++) {
      String start = random.nextInt(3) == 0 ? Long.toString(cursor) : "";
      boolean last = i == primaries - 1;
      String size = i == extended ? "120M" : randomSize(random);
      String type = i == extended ? pick(random, "5", "f", "85", "E") : randomType(random);
      boolean rest = last && random.nextBoolean();
      lines.add(line(random, start, rest ? pick(random, "", "+") : size, type));
      cursor += (i == extended ? 250_000 : 40_000) + random.nextInt(3000);
    }
    for (int i = extended == primaries ? 0 : random.nextInt(6); i > 0; i--) {
      boolean slotsLeft = lines.size() < 4 && !lines.get(primaries - 1).matches(".*(,,|\\+).*");
      String name = slotsLeft || random.nextBoolean() ? "p" + (lines.size() - primaries + 5) : "";
      String line = "size=" + randomSize(random) + ", type=" + randomType(random);
      lines.add(name.isEmpty() ? line : name + " : " + line);
    }
    return lines;
  }

  private static String line(Random random, String start, String size, String type) {
    boolean bootable = random.nextInt(4) == 0;
    if (random.nextBoolean()) {
      return start + "," + size + "," + type + (bootable ? ",*" : "");
    }
    return (start.isEmpty() ? "" : "start=" + start + ", ")
        + (size.isEmpty() ? "" : "size=" + size + ", ")
        + ("type=" + type)
        + (bootable ? ", bootable" : "");
  }

  private static String randomSize(Random random) {
    int mebibytes = 1 + random.nextInt(15);
    return pick(
        random,
        mebibytes + "M",
        mebibytes + "MiB",
        mebibytes + 1 + "MB",
        1024 + random.nextInt(9000) + "K",
        Integer.toString(1 + random.nextInt(30_000)));
  }

  private static String randomType(Random random) {
    return pick(random, "83", "c", "0x07", "L", "S", "U", "linux", "swap", "e", "a5");
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private boolean sfdisk(String size, String script) throws IOException {
    Files.writeString(directory.resolve("script"), script);
    String command = "rm -f ours theirs; truncate -s %s ours theirs; sfdisk %s theirs <script";
    // With --no-tell-kernel it does not sleep, and without a terminal it stops at an error.
    return new Shell(directory).run(command.formatted(size, "-q --no-tell-kernel")).status() == 0;
  }

  private void assertSameBytes(String size, String script) throws IOException {
    try (Image ours = Image.openWritable(directory.resolve("ours"), 512);
        Image theirs = Image.openReadOnly(directory.resolve("theirs"), 512)) {
      ScriptWriter.apply(ours, script);
      PartitionTable expected = PartitionTable.read(theirs);
      assertThat(ScriptDump.of(PartitionTable.read(ours)))
          .as("%s%n%s", size, script)
          .isEqualTo(ScriptDump.of(expected));
      List<Long> sectors = new ArrayList<>(List.of(0L));
      expected.chain().ebrs().forEach(ebr -> sectors.add(ebr.lba()));
      for (long lba : sectors) {
        assertThat(TableSectors.read(ours, lba))
            .as("sector %d of %s%n%s", lba, size, script)
            .isEqualTo(TableSectors.read(theirs, lba));
      }
    }
  }
}
