package mbrfs.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import mbrfs.check.Finding;
import mbrfs.check.Findings;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.testing.Workspace;

/**
 * An image like an SD card's: the folder {@code boot} becomes FAT in partition 1, and {@code root}
 * becomes ext4 in partition 2. Partition 3 is left blank, unless there is a folder {@code third}.
 */
record Card(Workspace w) {
  static final String KERNEL = "/boot/memtest86+x64.bin";
  static final String ROOT_UUID = "11111111-2222-3333-4444-555555555555";
  static final String OTHER_UUID = "99999999-2222-3333-4444-555555555555";
  static final String THIRD_UUID = "abcdef33-2222-3333-4444-555555555555";
  static final String MBR = "label-id: 0xa1b2c3d4\n2048,4M,e\n10240,8M,83\n26624,1M,83";
  static final String GPT =
      """
      label: gpt
      start=2048, size=4M, type=U, name=esp, uuid=AAAAAAAA-0000-4000-8000-000000000001
      start=10240, size=8M, name="my root", uuid=AAAAAAAA-0000-4000-8000-000000000002
      start=26624, size=1M, type="BIOS boot"\
      """;

  private static final Set<String> CODES =
      Set.of("root-missing", "boot-file-missing", "esp-no-loader");

  Card write(String path, String text) throws IOException {
    Files.createDirectories(w.path(path).getParent());
    Files.writeString(w.path(path), text + "\n");
    return this;
  }

  /**
   * Runs a script first, in which {@code kernel PATH} and {@code initrd PATH} make sound ones, and
   * {@code system FOLDER} marks a root.
   */
  Card build(String table, String script) {
    w.ok(
        """
        kernel() { install -D %s "$1"; }
        initrd() { mkdir -p "$(dirname "$1")"; echo /etc/passwd | cpio -o -H newc | gzip >"$1"; }
        system() { mkdir -p "$1/etc"; echo ID=test >"$1/etc/os-release"; }
        mkdir -p boot root
        %s
        rm -f disk.img; truncate -s 16M disk.img; echo '%s' | sfdisk -q --no-tell-kernel disk.img
        mkfs.fat -h 2048 --offset 2048 -i 1234abcd -n BOOTFS disk.img 4096
        [ -z "$(ls boot)" ] || mcopy -s -i disk.img@@1M boot/* ::
        mkfs.ext4 -qF -U %s -L rootfs -d root -E offset=$((5 << 20)) disk.img 8M
        [ ! -d third ] || mkfs.ext4 -qF -U %s -d third -E offset=$((13 << 20)) disk.img 1M
        """
            .formatted(KERNEL, script, table, ROOT_UUID, THIRD_UUID));
    return this;
  }

  /** The findings about the system, each as its code and its message. */
  List<String> warnings() throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      return warnings(image);
    }
  }

  static List<String> warnings(Disk disk) throws IOException {
    return findings(disk, Finding.Severity.WARNING);
  }

  List<String> notes() throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      return findings(image, Finding.Severity.NOTE);
    }
  }

  private static List<String> findings(Disk disk, Finding.Severity severity) throws IOException {
    return Findings.of(disk).all().stream()
        .filter(finding -> CODES.contains(finding.code()) && finding.severity() == severity)
        .map(finding -> finding.code() + " " + finding.message())
        .toList();
  }

  /** Replaces a file in partition 1, which is quicker than building anew. */
  Card put(String path, String text) throws IOException {
    write("put.tmp", text);
    w.ok("mcopy -o -i disk.img@@1M put.tmp ::" + path);
    return this;
  }

  void isHealthy() throws IOException {
    assertThat(warnings()).isEmpty();
  }

  /** Returns the one warning that there must be. */
  String warns(String... words) throws IOException {
    List<String> warnings = warnings();
    assertThat(warnings).singleElement().asString().contains(words);
    return warnings.get(0);
  }
}
