package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.disk.Image;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LostPartitionTest {
  private static final String TOOLS =
      """
      truncate -s 64M disk.img
      table() { printf '%s\\n' "$@" | sfdisk -q --no-tell-kernel disk.img; }
      ext() { mkfs.ext4 -qF -b 1024 -E offset=$(($1 * 512)) disk.img $(($2 / 2)); }
      fat() { mkfs.fat -a -h $1 --offset $1 disk.img $(($2 / 2)); }
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fat 2048 8192; ext 10240 9000; ext 22528 4096        | 2048-10239 10240-19239 22528-26623
          ext 63 16002; ext 16128 4096                         | 63-16064 16128-20223
          table 2048,40000; ext 43008 4096                     | 43008-47103
          table 2048,40960; ext 47104 4096                     | 47104-51199
          table 'label: gpt' ,4M 77824,2M; ext 77824 4096; dd if=/dev/zero of=disk.img count=34 conv=notrunc | 77824-81919
          table 2048,40000 51200,,5; ext 53248 4096            | 53248-57343
          table 'label: gpt' 2048,40960; fat 43008 4096        | 43008-47103
          table 2048,8192 10240,9000; fat 2048 8192; ext 10240 9000 |
          table 2048,16384; ext 2048 65536                     |
          table 2048,16384; ext 2048 65536; fat 20480 4096     |
          table 8192,; ext 2048 65536                          |
          table 2048,; fat 8192 4096                           |
          ext 0 131072; fat 8192 4096                          |
          ext 2048 65536; fallocate -p -o 1M -l 4K disk.img     |
          """)
  void aFileSystemOutsideAllPartitionsIsNamed(String disk, String ranges) throws IOException {
    w.ok(TOOLS + disk);
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      List<String> found =
          Findings.of(image).all().stream()
              .filter(finding -> finding.code().equals("lost-partition"))
              .map(
                  finding ->
                      finding.message().replaceFirst(".* sectors (\\S+),.*mbrfs scan.*", "$1"))
              .toList();
      assertThat(String.join(" ", found)).isEqualTo(ranges == null ? "" : ranges);
    }
  }
}
