package mbrfs.fs.ext;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static mbrfs.fs.ext.ExtImage.names;
import static mbrfs.fs.ext.ExtImage.path;
import static mbrfs.fs.ext.ExtImage.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.CRC32;
import mbrfs.codec.Names;
import mbrfs.fs.FileInfo;
import mbrfs.fs.FileInfo.Kind;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeFile;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One tree goes through mke2fs under many options, and must come back whole. */
class ExtTreeTest {
  private static final Map<String, String> EXPECTED = new TreeMap<>();

  @TempDir static Path directory;

  @BeforeAll
  static void makeTree() throws IOException {
    Path data = Files.createDirectories(directory.resolve("tree/data"));
    Random random = new Random(1);
    for (int size : new int[] {0, 1, 59, 60, 61, 120, 1024, 4097, 12289, 65537, 700_001}) {
      Files.write(data.resolve("f" + size), bytes(random, size));
    }
    // More extents than one level of 1 KiB nodes can hold.
    try (RandomAccessFile islands = new RandomAccessFile(data.resolve("islands").toFile(), "rw")) {
      for (int island = 1; island <= 400; island++) {
        islands.seek(island * 8192L);
        islands.write(bytes(random, 700));
      }
    }
    new Shell(directory)
        .ok(
            """
            cd tree
            mkdir -p a/b/c/d empty few many
            echo deep > a/b/c/d/file; ln a/b/c/d/file twin
            truncate -s 100000 hole
            touch few/{one,two,three} $'new\\nline' $'\\xff\\xfe' grüße ... "$(printf %0255d 1)"
            touch $(printf 'many/%0200d ' {1..600})
            for n in 1 59 60 61 100 1000; do ln -s "$(printf %0${n}d 7)" link$n; done
            ln -s $'../\\xe9' raw-link
            mkfifo fifo
            chmod 4751 data/f1; chmod 1770 few
            touch -d 1999-12-31 data/f59; touch -h -d 2001-02-03 link1
            find . -mindepth 1 -printf '%P\\0%y %m %Ts %n\\0%l\\0' > ../listing
            """);
    byte[] listing = Files.readAllBytes(directory.resolve("listing"));
    String[] fields = Names.decode(listing, 0, listing.length).split("\0", -1);
    for (int at = 0; at + 2 < fields.length; at += 3) {
      EXPECTED.put(fields[at], expected(fields[at], fields[at + 1].split(" "), fields[at + 2]));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-t ext2",
        "-t ext2 -r 0",
        "-t ext2 -O ^filetype,^sparse_super,^resize_inode -g 512",
        "-t ext2 -b 65536",
        "-t ext3 -b 2048 -I 128",
        "-t ext4",
        "-t ext4 -b 4096 -O metadata_csum_seed,orphan_file",
        "-t ext4 -b 65536 -O ^has_journal",
        "-t ext4 -b 65536 -O ^has_journal,^metadata_csum",
        "-t ext4 -I 128",
        "-t ext4 -O ^64bit,^flex_bg,^extent",
        "-t ext4 -O ^metadata_csum,uninit_bg",
        "-t ext4 -O ^metadata_csum,^64bit,uninit_bg",
        "-t ext4 -O sparse_super2 -g 256",
        "-t ext4 -O meta_bg,^resize_inode -g 256 -N 1024",
        "-t ext4 -O meta_bg,^resize_inode,^flex_bg,sparse_super2 -g 256 -N 1024",
        "-t ext4 -O meta_bg,^resize_inode -g 256 -N 1024 -E desc_size=1024",
        "-t ext4 -O bigalloc -b 4096 -C 16384",
        "-t ext4 -O bigalloc -b 1024 -C 4096",
        "-t ext4 -O bigalloc,meta_bg,^resize_inode -b 1024 -C 2048 -g 256 -N 1024",
        "-t ext4 -O inline_data",
        "-t ext4 -O inline_data -b 4096 -I 1024",
        "-t ext4 -O large_dir,ea_inode,verity,quota,project,casefold,encrypt -b 4096"
      })
  void theTreeComesBackWholeWithLinearAndHashedFolders(String options) throws IOException {
    ExtImage image = new ExtImage(directory).format("-N 1024 -d tree " + options, "32M");
    assertWhole(image);
    image.shell.ok("e2fsck -fyD ext.img || (($? == 1))");
    assertWhole(image);
  }

  @Test
  void metaGroupsMayStartLate() throws IOException {
    ExtImage image = new ExtImage(directory);
    image.shell.ok(
        """
        rm -f ext.img
        MKE2FS_FIRST_META_BG=2 mke2fs -q -t ext4 -O meta_bg,^resize_inode -g 256 -N 1024 -d tree ext.img 32M
        dumpe2fs -h ext.img | grep '^First meta block group: *2'
        """);
    assertWhole(image);
  }

  @ParameterizedTest
  @ValueSource(strings = {"metadata_csum_seed", "^metadata_csum_seed"})
  void aNewUuidRaisesNoAlarm(String feature) throws IOException {
    ExtImage image = new ExtImage(directory).format("-t ext4 -d tree -O " + feature, "32M");
    image.shell.ok(
        "tune2fs -U 01234567-89ab-cdef-0123-456789abcdef ext.img; e2fsck -fn" + " ext.img");
    assertWhole(image);
    image.shell.ok(
        """
        e2fsck -fyD ext.img || (($? == 1))
        debugfs -R 'htree many' ext.img | grep 'Indirect levels: 1'
        debugfs -R 'extents data/islands' ext.img | grep '^ *2/ *2'
        """);
    assertWhole(image);
  }

  private static void assertWhole(ExtImage image) throws IOException {
    Map<String, String> found = new TreeMap<>();
    walk(image.open(), "", found);
    assertThat(found.remove("lost+found")).isNotNull();
    assertThat(found).containsExactlyInAnyOrderEntriesOf(EXPECTED);
  }

  private static void walk(Volume volume, String folder, Map<String, String> found)
      throws IOException {
    for (String name : names(volume, folder)) {
      String path = folder + name;
      FileInfo info = volume.find(path(path)).orElseThrow();
      String content =
          switch (info.kind()) {
            case FILE -> info.links() + " " + digest(inPieces(volume.open(path(path))));
            case LINK -> volume.linkTarget(path(path));
            case FOLDER -> "";
          };
      String line =
          line(info.kind(), info.permissions(), info.modified().getEpochSecond(), info.size());
      assertThat(found.put(path, line + content)).isNull();
      if (info.kind() == Kind.FOLDER) {
        walk(volume, path + "/", found);
      }
    }
  }

  /** In pieces that fit no block, until one comes back empty. */
  private static byte[] inPieces(VolumeFile file) throws IOException {
    StringBuilder all = new StringBuilder();
    for (int step = 37; ; step = Math.min(step * 3, 100_003)) {
      String piece = text(file, all.length(), step);
      if (piece.isEmpty()) {
        return all.toString().getBytes(ISO_8859_1);
      }
      all.append(piece);
    }
  }

  private static String expected(String path, String[] stat, String target) throws IOException {
    int mode = Integer.parseInt(stat[1], 8) & 0777;
    long time = Long.parseLong(stat[2]);
    // The JVM's locale may be unable to spell the odd names, whose files are all empty.
    boolean isPlain = stat[0].equals("f") && path.chars().allMatch(c -> c < 0x80);
    byte[] bytes = isPlain ? Files.readAllBytes(directory.resolve("tree/" + path)) : new byte[0];
    return switch (stat[0]) {
      case "d" -> line(Kind.FOLDER, mode, time, 0);
      case "l" -> line(Kind.LINK, mode, time, 0) + target;
      default -> line(Kind.FILE, mode, time, bytes.length) + stat[3] + " " + digest(bytes);
    };
  }

  private static String line(Kind kind, int mode, long time, long size) {
    return kind + " " + Integer.toOctalString(mode) + " " + time + " " + size + " ";
  }

  private static String digest(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return bytes.length + ":" + crc.getValue();
  }

  private static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
