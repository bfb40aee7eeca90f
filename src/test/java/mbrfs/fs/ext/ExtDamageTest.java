package mbrfs.fs.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static mbrfs.fs.ext.ExtImage.assertFails;
import static mbrfs.fs.ext.ExtImage.names;
import static mbrfs.fs.ext.ExtImage.path;
import static mbrfs.fs.ext.ExtImage.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.disk.Slice;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException.Problem;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of damage is told by its cause, and spoils no more than it must. */
class ExtDamageTest {
  private static final String TREE =
      """
      mkdir -p d/sub other many
      seq 9000 > file; echo text | tee good > other/good; touch d/victim d/second d/third-
      touch $(printf 'many/%0100d ' {1..30})
      for n in {0..9}; do echo $n | dd of=islands bs=8192 seek=$n status=none; done
      ln -s target link; ln -s "$(printf %080d 1)" slow
      """;

  private ExtImage image;

  @BeforeEach
  void start(@TempDir Path directory) {
    image = new ExtImage(directory);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ext2 | sif file block[0] 99999999     | file  | points outside the volume
          ext2 | sif file block[IND] 99999999   | file  | points outside the volume
          ext2 | sif file block[1] 1            | file  | points at a superblock
          ext2 | sif file block[1] 2            | file  | points at a superblock
          ext2 | sif file block[IND] 8194       | file  | points at a superblock
          ext2 | sif file size 0x1000000000     | file  | has an impossible size
          ext4 | sif file size 0x8000000000000000 | file | has an impossible size
          ext4 | sif file block[5] 16380        | file  | points outside the volume
          ext4 | sif file block[5] 0            | file  | points at a superblock
          ext4 | sif file block[5] 8190         | file  | points at a superblock
          ext4 | sif file block[0] 0x1f30b      | file  | has a bad extent header
          ext4 | sif file block[0] 0x5f30a      | file  | has a bad extent header
          ext4 | sif file block[1] 0x60004      | file  | of a wrong depth
          ext4 | sif file block[4] 0            | file  | empty or out of order
          ext4 | sif file block[0] 0x2f30a; sif file block[7] 1 | file | empty or out of order
          ext4 | sif islands block[1] 0x20004   | islands | of a wrong depth
          ext4 | sif islands block[3] 5         | islands | empty or out of order
          ext4 | sif file mode 0644             | file  | is of an unknown type
          ext4 | sif file extra_isize 200       | file  | has an impossible length
          ext4 | sif file flags 0x10000000      | file  | inline data on a volume without it
          ext4 | sif file flags 0x280000        | file  | holds an attribute
          ext4 | sif file links_count 0         | file  | is named but free
          ext4 | kill_file file                 | file  | is named but free
          ext2 | clri file                      | file  | is named but free
          ext4 | ln <8> journal                 | journal | inode 8 is named but reserved
          ext4 | sif link size 0                | link  | empty or too long
          ext4 | sif slow size 1024             | slow  | empty or too long
          ext4 | sif link size 9                | link  | does not end where its size says
          ext4 | sif slow size 70               | slow  | does not end where its size says
          ext4 | ln / d/up                      | d/up  | reached by a second way
          ext4 | ln d d/sub/up                  | d/sub/up | reached by a second way
          ext4 | ln d d/self                    | d/self | reached by a second way
          ext4 | ln d/sub other/sub             | other/sub | reached by a second way
          ext4 | ln d/sub d/again               | d/again | reached by a second way
          ext4 | sif d size 0                   | d     | has an impossible size
          ext4 | sif d size 1000                | d     | has an impossible size
          ext4 | sif d size 0x40000000          | d     | has an impossible size
          ext4 | sif d size 0x800000            | d     | is a folder with a hole
          ext4 | sif many size 1024             | many  | blocks beyond its size
          ext4 -O inline_data | ea_rm good system.data; sif good extra_isize 64 | good | lost its inline data
          ext4 -O inline_data | sif d/sub size 76 | d/sub | lost some of its inline data
          """)
  void aDamagedInodeIsToldAndOthersAreRead(String type, String edit, String path, String cause)
      throws IOException {
    image.make("-t " + type, TREE).debugfs(edit);
    Volume volume = image.open();
    assertDamaged(cause, () -> use(volume, path));
    assertThat(text(volume, "other/good")).isEqualTo("text\n");
  }

  @ParameterizedTest
  @CsvSource({
    "0x38, 0, no superblock",
    "0x18, 7, impossible block size",
    "0x14, 0, impossible first block",
    "0x21, 0, impossible group size",
    "0x29, 0, impossible count of inodes",
    "0x00, 1, impossible inode count",
    "0x54, 2, impossible first inode",
    "0x58, 1, impossible inode size"
  })
  void anImpossibleSuperblockIsRefused(int field, byte value, String cause) throws IOException {
    image.make("-t ext2", "").write(1024 + field, new byte[] {value});
    assertDamaged(cause, image::open);
  }

  @Test
  void checksumsAreVerified() throws IOException {
    image.make("-t ext4", TREE);
    String[] inode = find("located at block (\\d+), offset (\\w+)", "imap file");
    long extents = 1024 * Long.parseLong(find("\\(ETB0\\):(\\d+)", "stat islands")[0]);
    assertFlipIsSeen(1024 + 0x78, "good", "the superblock has a wrong checksum");
    assertFlipIsSeen(2048 + 0xc, "good", "the descriptor of group 0 has a wrong checksum");
    assertFlipIsSeen(
        1024 * Long.decode(inode[0]) + Long.decode(inode[1]) + 4, "file", "has a wrong checksum");
    assertFlipIsSeen(extents + 20, "islands", "extent block with a wrong checksum");
    assertFlipIsSeen(image.offsetOfText("victim"), "d", "folder block with a wrong checksum");
    image.shell.ok("e2fsck -fyD ext.img || (($? == 1))");
    assertFlipIsSeen(image.offsetOf("many", 0) + 40, "many", "folder block with a wrong checksum");
    image.make("-t ext4 -O ^metadata_csum,uninit_bg", TREE);
    assertFlipIsSeen(2048 + 0xc, "good", "the descriptor of group 0 has a wrong checksum");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "0, 2f, impossible name '/ictim'",
        "1, 00, impossible name 'v\\x00ctim'",
        "-2, 02012e2e, impossible name '..'",
        "-2, 01012e, impossible name '.'",
        "-2, 00, impossible name ''",
        "0, 7365636f6e64, the name 'second' twice"
      })
  void aBadNameIsLeftOut(int offset, String bytes, String cause) throws IOException {
    image.make("-t ext2", TREE);
    image.write(image.offsetOfText("victim") + offset, HexFormat.of().parseHex(bytes));
    Volume volume = image.open();
    List<String> names = new ArrayList<>();
    assertDamaged(cause, () -> volume.list(path("d"), names::add));
    assertThat(names).containsExactlyInAnyOrder("sub", "second", "third-");
    assertDamaged(cause, () -> volume.find(path(cause.endsWith("twice") ? "d/second" : "d/x")));
  }

  @ParameterizedTest
  @CsvSource({
    "ext2, 1, 0000, wrong length",
    "ext2, 1, 6e00, wrong length",
    "ext2, 1, 0c00, wrong length",
    "ext2, 1, 0404, wrong length",
    "ext2, 0, 0000, wrong length",
    "ext4, 0, 0000, wrong checksum"
  })
  void namesAfterABadBlockAreStillGiven(String type, int block, String length, String cause)
      throws IOException {
    image.make("-t " + type, TREE);
    image.write(image.offsetOf("many", block) + 4, HexFormat.of().parseHex(length));
    Volume volume = image.open();
    List<String> names = new ArrayList<>();
    assertDamaged(cause, () -> volume.list(path("many"), names::add));
    assertThat(names).hasSize(21);
    for (String name : names) {
      assertThat(volume.find(List.of("many", name))).isPresent();
    }
    assertDamaged(cause, () -> volume.find(path("many/absent")));
  }

  @Test
  void aFolderWithoutItsDotsStillHasOneParent() throws IOException {
    image.make("-t ext2", TREE).debugfs("ln d/sub other/sub; zap_block -f d/sub 0");
    Volume volume = image.open();
    assertThat(volume.find(path("d/sub"))).isPresent();
    volume.refresh(true);
    assertDamaged("second way", () -> volume.find(path("other/sub")));
  }

  @Test
  void repeatedBlocksAreListedOnce() throws IOException {
    image.make("-t ext2", TREE);
    image.debugfs("sif many block[2] " + image.offsetOf("many", 1) / 1024);
    List<String> names = new ArrayList<>();
    assertDamaged("blocks repeat", () -> image.open().list(path("many"), names::add));
    assertThat(names).hasSize(21).doesNotHaveDuplicates();
  }

  @Test
  void anEntryMayNameNoInodeOrOneThatWasNeverUsed() throws IOException {
    image.make("-t ext4 -O ^metadata_csum,uninit_bg", TREE).debugfs("copy_inode good <4000>");
    long entry = image.offsetOfText("victim") - 8;
    image.write(entry, HexFormat.of().parseHex("a00f0000"));
    assertDamaged("inode 4000 is named but free", () -> use(image.open(), "d/victim"));
    image.write(entry, HexFormat.of().parseHex("ffffffff"));
    assertDamaged("does not exist", () -> use(image.open(), "d/victim"));
  }

  @Test
  void aShortPartitionServesWhatItHas() throws IOException {
    image.make("-t ext4", "seq 9000 > file");
    Volume volume = ExtVolume.open(new Slice(image, 0, image.offsetOf("file", 20)));
    assertThat(text(volume.open(path("file")), 0, 20480)).startsWith("1\n2\n").hasSize(20480);
    assertDamaged("past the end of the partition", () -> text(volume, "file"));
    assertDamaged("past the end of the partition", () -> ExtVolume.open(new Slice(image, 0, 2000)));
  }

  @Test
  void aHugeFolderIsRefused() throws IOException {
    image.format("-t ext4", "200M").debugfs("mkdir d; sif d size 0x8000400");
    assertFails(Problem.UNSUPPORTED, "more than 128 MiB", () -> names(image.open(), "d"));
  }

  /**
   * mke2fs is too slow for this, so the entries are written as a file, which then becomes a folder.
   */
  @Test
  void aFolderGivesAMillionNamesAndNoMore() throws IOException {
    ByteBuffer entries = ByteBuffer.allocate(16 << 20).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < entries.capacity(); at += 16) {
      byte[] name = (at < 32 ? ".".repeat(at / 16 + 1) : "" + at).getBytes(UTF_8);
      entries.putInt(at, at == 0 ? 12 : at == 16 ? 2 : 13).put(at + 4, (byte) 16);
      entries.put(at + 6, (byte) name.length).put(at + 8, name);
    }
    Files.write(image.shell.directory().resolve("entries"), entries.array());
    image.format("-t ext2 -b 4096", "32M");
    image.debugfs("write entries d; write /dev/null f; sif d mode 040755");
    Volume volume = image.open();
    int[] count = {0};
    assertFails(
        Problem.UNSUPPORTED, "1000000 names", () -> volume.list(path("d"), name -> count[0]++));
    assertThat(count[0]).isEqualTo(1_000_000);
    assertThat(volume.find(path("d/16000000"))).isPresent();
    assertFails(Problem.UNSUPPORTED, "1000000 names", () -> volume.find(path("d/16777200")));
  }

  private String[] find(String pattern, String command) {
    Matcher matcher = Pattern.compile(pattern).matcher(image.debugfs(command));
    assertThat(matcher.find()).as(command).isTrue();
    return new String[] {matcher.group(1), matcher.group(matcher.groupCount())};
  }

  private void assertFlipIsSeen(long offset, String path, String cause) throws IOException {
    use(image.open(), path);
    image.flip(offset);
    assertDamaged(cause, () -> use(image.open(), path));
    image.flip(offset);
  }

  private static void use(Volume volume, String path) throws IOException {
    switch (volume.find(path(path)).orElseThrow().kind()) {
      case FILE -> text(volume, path);
      case FOLDER -> names(volume, path);
      case LINK -> volume.linkTarget(path(path));
    }
  }

  private static void assertDamaged(String cause, ThrowingCallable call) {
    assertFails(Problem.DAMAGED, cause, call);
  }
}
