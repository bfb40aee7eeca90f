package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutsideFilesTest {
  private static final String TOOLS =
      """
      cd in
      over() { qemu-img create -q -f "${4:-qcow2}" -u -b "$2" -F "$3" "$1" 1M; }
      forget_format() { printf '\\1' | dd of="$1" bs=1 seek=112 conv=notrunc; }
      describe() {
        printf '# Disk DescriptorFile\\nversion=1\\nCID=1\\nparentCID=ffffffff\\n' > "$1"
        printf '%s\\n' 'createType="monolithicFlat"' "${@:2}" >> "$1"
      }
      """;

  @RegisterExtension final Workspace w = new Workspace();
  final Opening opening = new Opening(w);

  @BeforeEach
  void makeFiles() {
    w.ok("mkdir -p in/sub inner; seq 9999 > private; truncate -s 1M private; cp private in/base");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "over x ../private raw",
        "over x $PWD/../private raw",
        "cp base ../inner; over x ../inner/base raw",
        "ln -s ../private link; over x link raw",
        "ln -s ../inner link; over x link/../private raw",
        "over sub/mid ../../private raw; over x sub/mid qcow2",
        "over sub/mid ../private raw; cp base sub/private; ln -s sub/mid link; over x link qcow2",
        "over mid ../private raw; over x mid raw; forget_format x",
        "qemu-img convert -O qcow2 -o data_file=../data base x",
        "describe x 'RW 2048 FLAT \"../private\" 0'",
        "describe mid ' RW  2048 VMFS \"../private\"'; over x mid vmdk",
        "qemu-img convert -O vmdk base ../p; describe x 'RW 2048 SPARSE \"../p\"'",
        "qemu-img convert -O vmdk base ../p; over x ../p vmdk vmdk"
      })
  void aFileOutsideNeedsTheOption(String making) throws IOException {
    w.ok(TOOLS + making);
    assertThat(opening.refusal("in/x")).contains("outside the image's", "--allow-outside-files");
    opening.allowOutsideFiles = true;
    opening.assertHolds("in/x", "private");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "over x base raw; forget_format x",
        "over sub/mid ../base raw; over x $PWD/sub/mid qcow2",
        "qemu-img convert -O qcow2 -o data_file=data base x",
        "qemu-img convert -O vpc -o force_size=on base p; over x p vpc",
        "over real base raw; mv real base sub; ln -s sub/real x",
        "over p base raw; cp p q; truncate -s 1M q; cp q ../private; over x q raw"
      })
  void filesInsideAreFollowed(String making) throws IOException {
    w.ok(TOOLS + making);
    opening.assertHolds("in/x", "private");
  }

  @Test
  void someNamesAreNeverFollowed() {
    w.ok(
        TOOLS
            + """
            over nbd "nbd:unix:$PWD/socket" raw; over json 'json:{"file.filename":"base"}' raw
            describe url "RW 2048 FLAT \\"file://$PWD/base\\" 0"
            mkfifo fifo; over pipe fifo raw; over lost gone raw
            over one two qcow2; over two one qcow2
            qemu-img create -q -f qed -b ../private -F raw q; over qed q qed
            cp qed guessed; forget_format guessed
            describe split RW '2048 FLAT "../private" 0'
            describe skipped 'RDONLY 2048 FLAT "base" 0' 'RW 2048 FLAT "base" 0'
            qemu-img create -q -f vmdk hollow 0; describe nested 'RW 2048 SPARSE "hollow"'
            qemu-img create -q -f vpc child 1M; printf '\\4' | dd of=child bs=1 seek=63 conv=notrunc
            """);
    opening.allowOutsideFiles = true;
    assertRefused("never followed", "nbd", "json", "url");
    assertRefused("neither a file", "pipe");
    assertRefused("cannot be found", "lost");
    assertRefused("loop", "one");
    assertRefused("not supported", "qed", "guessed", "split", "skipped", "hollow", "nested");
    assertRefused("differencing", "child");
  }

  private void assertRefused(String cause, String... names) {
    for (String name : names) {
      assertThat(opening.refusal("in/" + name)).contains(cause);
    }
  }

  @Test
  void aDeviceInTheFolderNeedsTheOption() throws IOException {
    w.requireRoot();
    String device = w.ok("losetup --find --show private");
    try {
      w.ok(TOOLS + "cp -a " + device + " node; over x node raw; over y " + device + " raw");
      assertRefused("which is a device", "x");
      opening.allowOutsideFiles = true;
      opening.assertHolds("in/y", "private");
    } finally {
      w.ok("losetup --detach " + device);
    }
  }
}
