package mbrfs.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.List;
import mbrfs.disk.Image;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.table.ScriptWriter;
import mbrfs.testing.Workspace;

/** Builds {@code disk.img}, scans it, and writes the script with sfdisk and with our own writer. */
record Recovery(Workspace w) {
  /**
   * In sectors of 512 bytes. {@code over} formats in place, and so leaves what a real mkfs does.
   */
  private static final String TOOLS =
      """
      sfdisk() { command sfdisk --no-tell-kernel "$@"; }
      disk() { truncate -s $1 disk.img; }
      table() { printf '%s\\n' "$@" | sfdisk -q disk.img; sfdisk -d disk.img > before; }
      put() { dd if=$1 of=disk.img bs=64K seek=$(($2 * 512)) oflag=seek_bytes conv=notrunc,sparse; }
      fs() { rm -f fs; truncate -s $(($2 * 512)) fs; "${@:3}" fs >&2; put fs $1; }
      ext() { fs $1 $2 mkfs.ext4 -qF "${@:3}"; }
      fat() { fs $1 $2 mkfs.fat -a -h $1 "${@:3}"; }
      luks() { fs $1 $2 key; }
      key() { printf k | cryptsetup luksFormat -q --type luks1 --pbkdf-force-iterations 1000 $1 -; }
      key2() { printf k | cryptsetup luksFormat -q --pbkdf pbkdf2 --pbkdf-force-iterations 1000 "$@" -; }
      over() {
        dd if=disk.img of=fs bs=64K skip=$(($1 * 512)) count=$(($2 * 512)) iflag=skip_bytes,count_bytes
        "${@:3}" fs >&2; dd if=fs of=disk.img bs=64K seek=$(($1 * 512)) oflag=seek_bytes conv=notrunc
      }
      zero() { dd if=/dev/zero of=disk.img seek=$1 count=${2:-1} conv=notrunc; }
      junk() { seq 999999 > numbers; dd if=numbers of=disk.img seek=$1 count=${2:-1} conv=notrunc; }
      lose() { dd if=/dev/zero of=disk.img bs=1 seek=446 count=66 conv=notrunc; }
      """;

  void build(String commands) {
    w.ok(TOOLS + commands);
  }

  String scan(boolean deep) throws IOException {
    return scan(deep, 512);
  }

  String scan(boolean deep, int sectorSize) throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), sectorSize)) {
      return Scan.of(image, deep, bytes -> {}).script();
    }
  }

  List<String> warnings() throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), 512)) {
      return Scan.of(image, false, bytes -> {}).warnings();
    }
  }

  /** Leaves our result in {@code ours.img}, and returns its partitions as {@code 1:2048+100:83}. */
  List<String> write(String script) throws IOException {
    Files.writeString(w.path("script"), script);
    build("cp disk.img ours.img; cp disk.img theirs.img; sfdisk -q theirs.img < script");
    writeOurs(script, 512);
    List<String> ours = partitions("sfdisk -d ours.img");
    // Where the script has no uuid, each writer makes its own.
    assertThat(partitions("sfdisk -d theirs.img | cut -d, -f1-3"))
        .as(script)
        .isEqualTo(partitions("sfdisk -d ours.img | cut -d, -f1-3"));
    return ours;
  }

  void writeOurs(String script, int sectorSize) throws IOException {
    try (Image image = Image.openReadOnly(w.path("disk.img"), sectorSize);
        RandomAccessFile copy = new RandomAccessFile(w.path("ours.img").toFile(), "rw")) {
      Overlay overlay = new Overlay(image);
      ScriptWriter.apply(overlay, script);
      for (Patch patch : overlay.changes()) {
        copy.seek(patch.offset());
        copy.write(overlay.read(patch.offset(), 512));
      }
    }
  }

  private List<String> partitions(String dump) {
    return w.ok(dump + " || true")
        .lines()
        .filter(line -> line.contains("start="))
        .map(
            line ->
                line.replaceFirst(
                    ".*img(\\d+) : start= *(\\d+), size= *(\\d+), type=", "$1:$2+$3:"))
        .toList();
  }

  /** Both writers bring back the table that sfdisk had before the loss, ids and all. */
  String assertRestores(boolean deep) throws IOException {
    String script = scan(deep);
    assertThat(write(script)).as(script).isEqualTo(partitions("cat before"));
    assertThat(partitions("sfdisk -d theirs.img")).isEqualTo(partitions("cat before"));
    for (String image : List.of("ours.img", "theirs.img")) {
      assertThat(w.ok("sfdisk -d " + image + " | grep ^label"))
          .isEqualTo(w.ok("grep ^label before"));
    }
    return script;
  }

  /** Neither writer has changed these sectors. */
  void assertUntouched(long start, long sectors) {
    w.ok(
        "for i in ours theirs; do cmp -i %d -n %d disk.img $i.img; done"
            .formatted(start * 512, sectors * 512));
  }

  static void assertOnlyComments(String script) {
    assertThat(script.lines()).as(script).allMatch(line -> line.isEmpty() || line.startsWith("#"));
  }
}
