package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import mbrfs.disk.Image;
import mbrfs.testing.Images;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FindingsTest {
  private static final String PUT =
      "put() { printf \"$2\" | dd of=disk.img bs=1 seek=$1 conv=notrunc; }; ";

  @TempDir Path directory;

  private Findings check(String name, String damage) throws IOException {
    Path path = Images.make(directory, name, "disk.img");
    new Shell(directory).ok(PUT + (damage == null ? "" : damage));
    try (Image image = Image.openReadOnly(path, 512)) {
      return Findings.of(image);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          primary      |                                   |
          logical      |                                   |
          far          |                                   |
          fat          |                                   |
          grub         |                                   | note no-active
          blank        |                                   | error no-signature
          unsigned-mbr |                                   | error no-signature
          blank        | put 510 'U\\252'                  | note no-partitions
          blank        | put 440 'code code code'; put 510 'U\\252' | warning no-partitions
          blank        | sfdisk disk.img <<< ,             | note no-active, note no-bootstrap
          none-active  |                                   | warning no-active
          two-active   |                                   | error multiple-active
          unsigned-vbr |                                   | warning vbr-no-signature
          primary      | put 446 '\\1'                     | error bad-flag
          primary      | put 451 '\\0\\0\\0'; put 460 '\\1'  | error overlap
          primary      | put 447 '\\0\\0\\0\\14\\0\\0\\0\\0\\0' | error covers-table
          primary      | put 447 '\\7'                     | warning chs-mismatch
          primary      | put 447 '\\376\\377\\377'         |
          primary      | sfdisk -N1 disk.img <<< 2049,100  | note misaligned
          primary      | put 444 ZZ                        | warning read-only-mark
          primary      | mkfs.ext4 -F -E offset=1048576 disk.img 8M | warning type-mismatch
          primary      | mkfs.fat --offset 2048 disk.img 8192 | warning hidden-sectors
          truncated    |                                   | error past-end, error past-end
          ebr-loop     |                                   | error ebr-loop
          logical      | put $((30720 * 512 + 510)) x      | error ebr-broken
          superfloppy  |                                   | note superfloppy
          blank        | mformat -i disk.img -T 131072 ::  | note superfloppy
          gpt          |                                   | note gpt
          gpt          | put 1100 x                        | error gpt-damaged, note gpt
          gpt          | put $((131071 * 512)) x           | warning gpt-damaged, note gpt
          gpt          | put 512 x; put $((131071 * 512)) x | error gpt-damaged
          gpt          | put 458 '\\377\\7\\0'; put 466 '\\14\\0\\0\\0\\0\\10\\0\\0\\0\\40' | warning hybrid-gpt
          4k           |                                   | error sector-size
          """)
  void findings(String image, String damage, String expected) throws IOException {
    Findings findings = check(image, damage);
    assertThat(findings.all().stream().map(f -> f.severity().label() + " " + f.code()))
        .containsExactly(expected == null ? new String[0] : expected.split(", "));
    assertThat(findings.all()).allMatch(finding -> finding.message().contains("; "));
  }
}
