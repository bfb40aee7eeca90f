package mbrfs.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import mbrfs.disk.Image;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same GPT script must give the same bytes as sfdisk: sector 0, headers and arrays. */
class GptAgreementTest {
  private static final String HEADER = "label: gpt\nlabel-id: " + new UUID(1, 2) + "\n";
  private static final int ROUNDS = Integer.getInteger("mbrfs.rounds", 100);
  private static final int TABLE_BYTES = 256 * 1024;

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          64M | size=+
          64M | size=1000K~size=1500K~size=3000~size=100K~size=+
          64M | start=20000, size=1000~size=+~size=+
          64M | start=3000, type=U, bootable
          64M | size=62M
          64M | size=128991
          3M  | size=1M~size=+
          3T  | size=1T, type=home~size=+
          64M | first-lba: 34~start=34, size=100~size=100~size=1M
          64M | first-lba: 5000~last-lba: 100000~size=1M~size=+
          64M | first-lba: 16~last-lba: 131056~table-length: 56~start=16, size=+
          64M | table-length: 5~size=1M~x5: size=1M~size=1M
          64M | table-length: 256~x200: size=1M
          64M | grain: 512~size=1000K~size=+
          64M | grain: 4M~size=5M~size=9M~size=+
          64M | size=1M, name="a #b, c=d \\x22\\xe2\\x82\\xac"~size=1M, name="é €"~size=1M, name=-
          64M | size=1M, name=abcdefghijklmnopqrstuvwxyz0123456789
          64M | size=1M, attrs="RequiredPartition,50 GUID:51,63"~size=1M, attrs=LegacyBIOSBootable
          64M | size=1M, type="linux ROOT (arm-64)"~size=1M, type=linuxswap
          64M | # nothing but the label
          """)
  void formsThatPeopleType(String size, String lines) throws IOException {
    String script = HEADER + withUuids(List.of(lines.split("~")));
    assertThat(sfdisk(size, script)).isTrue();
    assertSameBytes(script);
  }

  @Test
  void everyTypeNameOfSfdisk() throws IOException {
    List<String> lines = new ArrayList<>(List.of("table-length: 256"));
    for (String type : new Shell(directory).ok("sfdisk -X gpt -T | tail -n +3").split("\n")) {
      lines.add("size=8, type=\"" + type.substring(38) + "\"");
    }
    assertThat(lines).hasSizeGreaterThan(150);
    String script = HEADER + withUuids(lines);
    assertThat(sfdisk("1G", script)).isTrue();
    assertSameBytes(script);
  }

  @Test
  void seededScripts() throws IOException {
    Random random = new Random(1);
    int compared = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String size = pick(random, "100M", "300M", "1000001K", "30G");
      String script = HEADER + withUuids(randomLines(random));
      if (sfdisk(size, script)) {
        try {
          assertSameBytes(script);
          compared++;
        } catch (TableException e) {
          // sfdisk shrinks such a partition, or lets it overlap, without a word.
          assertThat(e).as(script).hasMessageFindingMatch("do not fit|overlaps|runs past");
        }
      }
    }
    assertThat(compared).isGreaterThan(ROUNDS * 2 / 3);
  }

  private static List<String> randomLines(Random random) {
    List<String> lines = new ArrayList<>();
    lines.add(pick(random, "", "", "first-lba: 34", "first-lba: " + (66 + random.nextInt(4000))));
    lines.add(pick(random, "", "", "last-lba: " + (150_000 + random.nextInt(50_000))));
    lines.add(pick(random, "", "", "table-length: " + (8 + random.nextInt(120))));
    lines.add(pick(random, "", "", "", "grain: 4096", "grain: 4M"));
    long cursor = 4096;
    for (int left = 1 + random.nextInt(5); left > 0; left--) {
      List<String> fields = new ArrayList<>();
      fields.add(random.nextInt(3) == 0 ? "start=" + cursor : "");
      fields.add(left == 1 && random.nextBoolean() ? "size=+" : "size=" + randomSize(random));
      fields.add(pick(random, "", "type=L", "type=U", "type=swap", "type=V", "type=\"BIOS boot\""));
      fields.add(pick(random, "", "name=root", "name=\"EFI système\"", "name=\"$a `b`\""));
      fields.add(pick(random, "", "", "attrs=NoBlockIOProtocol", "attrs=\"GUID:48,60\""));
      fields.removeIf(String::isEmpty);
      lines.add(pick(random, "", "", "", "p" + (left + 2) + " : ") + String.join(", ", fields));
      cursor += 33_000 + random.nextInt(3000);
    }
    return lines;
  }

  private static String randomSize(Random random) {
    return pick(
        random,
        1 + random.nextInt(15) + "M",
        1 + random.nextInt(15) + "MB",
        1 + random.nextInt(9000) + "K",
        Integer.toString(1 + random.nextInt(30_000)));
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** Where a script gives none, both make up their own. */
  private static String withUuids(List<String> lines) {
    int[] count = {0};
    return lines.stream()
        .filter(line -> !line.isEmpty())
        .map(line -> line.contains("=") ? line + ", uuid=" + new UUID(3, ++count[0]) : line)
        .collect(Collectors.joining("\n", "", "\n"));
  }

  private boolean sfdisk(String size, String script) throws IOException {
    Files.writeString(directory.resolve("script"), script);
    String command = "rm -f ours theirs; truncate -s %s ours theirs; sfdisk %s theirs <script";
    return new Shell(directory).run(command.formatted(size, "-q --no-tell-kernel")).status() == 0;
  }

  private void assertSameBytes(String script) throws IOException {
    try (Image ours = Image.openWritable(directory.resolve("ours"), 512);
        Image theirs = Image.openReadOnly(directory.resolve("theirs"), 512)) {
      ScriptWriter.apply(ours, script);
      String dump = ScriptDump.of(PartitionTable.read(ours));
      assertThat(dump.replace("gpt", "").strip())
          .as("%d bytes%n%s", ours.size(), script)
          .isEqualTo(
              new Shell(directory)
                  .ok(
                      "sfdisk -d theirs | sed -E '/^device|^grain/d; s/theirs|gpt//;"
                          + " s/(type=)([^,]*)/\\1\\U\\2/'"));
      ScriptWriter.apply(ours, dump);
      for (long at : List.of(0L, ours.size() - TABLE_BYTES)) {
        assertThat(ours.read(at, TABLE_BYTES)).as(script).isEqualTo(theirs.read(at, TABLE_BYTES));
      }
    }
  }
}
