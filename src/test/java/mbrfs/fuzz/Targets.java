package mbrfs.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import mbrfs.container.HeaderTarget;
import mbrfs.disk.ImageException;
import mbrfs.disk.Overlay;
import mbrfs.table.Conflict;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptDump;
import mbrfs.table.ScriptWriter;
import mbrfs.table.TableException;
import mbrfs.testing.FaultyStorage;
import mbrfs.testing.MemoryDisk;
import mbrfs.tree.Access;
import mbrfs.tree.Caller;
import mbrfs.tree.Handle;
import mbrfs.tree.Refusal;
import mbrfs.tree.Tree;

/** What must hold of our parsers for any input. {@code scripts/fuzz} gives them to Jazzer. */
public final class Targets {
  private static final String CONTROL = "(?s).*[\\p{Cc}&&[^\\n]].*";

  private Targets() {}

  /** The input is the tails of the first sectors, each signed: an MBR and EBRs. */
  public static final class Table {
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      byte[] bytes = new byte[64 * 512];
      for (int sector = 0; sector < 64 && sector * 64 < input.length; sector++) {
        int length = Math.min(64, input.length - sector * 64);
        System.arraycopy(input, sector * 64, bytes, sector * 512 + 446, length);
        ByteBuffer.wrap(bytes).putShort(sector * 512 + 510, (short) 0x55aa);
      }
      Tree tree = viewEverything(bytes);
      for (String edit :
          List.of(
              "part5.sectors=0",
              "part6.active=1",
              "part1.start=9",
              "part2.type=5",
              "part6.sectors=3",
              "part5.sectors=max")) {
        write(tree, edit.split("=")[0], edit.split("=")[1].getBytes(UTF_8));
      }
      write(
          tree, "table", ScriptDump.of(PartitionTable.read(new MemoryDisk(bytes))).getBytes(UTF_8));
    }
  }

  /** The input is the start of the disk as it is: boot code, BPBs, superblocks. */
  public static final class Raw {
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      viewEverything(Arrays.copyOf(input, Math.max(512, input.length)));
    }
  }

  /** The input is a header's fields and then entries. The CRCs are made right. */
  public static final class Gpt {
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      ByteBuffer disk = ByteBuffer.allocate(64 * 512).order(ByteOrder.LITTLE_ENDIAN);
      byte[] padded = Arrays.copyOf(input, 56 + 1024);
      disk.put(450, (byte) 0xee).putInt(454, 1).putInt(458, 63).putShort(510, (short) 0xaa55);
      disk.put(512, "EFI PART".getBytes(UTF_8)).putInt(512 + 12, 92).putLong(512 + 24, 1);
      disk.put(512 + 32, padded, 0, 56).put(1024, padded, 56, 1024);
      if (padded[0] % 4 != 0) {
        disk.putLong(512 + 72, 2).putInt(512 + 80, 8).putInt(512 + 84, 128);
      }
      disk.putInt(512 + 88, crc(disk, 1024, 1024)).putInt(512 + 16, crc(disk, 512, 92));
      Tree tree = viewEverything(disk.array());
      for (String edit :
          List.of("gpt1.sectors=max", "gpt2.start=40", "gpt1.active=1", "image-size=+0", "gap=x")) {
        write(tree, edit.split("=")[0], edit.split("=")[1].getBytes(UTF_8));
      }
      MemoryDisk edited = new MemoryDisk(disk.array());
      write(tree, "table", ScriptDump.of(PartitionTable.read(edited)).getBytes(UTF_8));
    }

    private static int crc(ByteBuffer disk, int offset, int length) {
      CRC32 crc = new CRC32();
      crc.update(disk.slice(offset, length));
      return (int) crc.getValue();
    }
  }

  /** A script is refused, or gives a sound table whose dump changes nothing. */
  public static final class Script {
    private static final MemoryDisk BLANK = new MemoryDisk(new byte[32 << 20]);

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      Overlay disk = new Overlay(BLANK);
      try {
        ScriptWriter.apply(disk, new String(input, UTF_8));
      } catch (TableException e) {
        assertThat(e.getMessage()).startsWith("line ").doesNotMatch(CONTROL);
        return;
      }
      PartitionTable table = PartitionTable.read(disk);
      assertThat(Conflict.in(table)).isEmpty();
      assertThat(table.chain().breaks()).isEmpty();
      if (table.mbr().isSigned()
          && (!table.hasProtectiveEntry() || table.governingGpt().isPresent())) {
        Overlay again = new Overlay(disk);
        ScriptWriter.apply(again, ScriptDump.of(table));
        assertThat(again.changes()).isEmpty();
      }
    }
  }

  /** The input is written to each one-value file, and as boot options. */
  public static final class Values {
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      Tree tree = new Tree(new FaultyStorage(new byte[4096]), List.of(), Caller.COMMAND);
      for (String name :
          "disk-id reserved boot-signature part1.start part1.sectors part1.type part1.active emulate-boot"
              .split(" ")) {
        write(tree, name, input);
      }
      tree = new Tree(new FaultyStorage(new byte[64 * 1024]), List.of(), Caller.COMMAND);
      write(tree, "table", "label: gpt\n,8\n,8\n".getBytes(UTF_8));
      for (String name : "name type uuid start sectors".split(" ")) {
        write(tree, "gpt1." + name, input);
      }
      write(tree, "image-size", input);
    }
  }

  /** The input is the file of a virtual disk. */
  public static final class Container {
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      HeaderTarget.fuzzerTestOneInput(input);
    }
  }

  private static void write(Tree tree, String name, byte[] text) throws IOException {
    try (Handle file = tree.open(name, Access.REPLACE)) {
      file.writeFully(0, ByteBuffer.wrap(text));
      file.flush();
    } catch (Refusal | TableException e) {
      assertThat(e.getMessage()).doesNotMatch(CONTROL);
    } catch (ImageException e) {
      assertThat(e.reason()).isEqualTo(ImageException.Reason.FIXED_SIZE);
    }
  }

  private static Tree viewEverything(byte[] bytes) throws IOException {
    byte[] before = bytes.clone();
    Tree tree = new Tree(new FaultyStorage(bytes), List.of(), Caller.COMMAND);
    for (String name : tree.list("")) {
      if (name.equals("files")) {
        tree.list(name).forEach(folder -> assertThat(folder).matches("disk|(part|gpt)\\d+"));
      } else if (!name.equals("boot") && !name.equals("emulate-boot")) {
        try (Handle file = tree.open(name, Access.READ)) {
          ByteBuffer content = ByteBuffer.allocate((int) file.size());
          file.read(0, content);
          assertThat(content.hasRemaining()).as(name).isFalse();
          if (!file.isPartition() && !name.endsWith(".bin")) {
            assertThat(new String(content.array(), UTF_8)).as(name).doesNotMatch(CONTROL);
          }
        }
      }
    }
    assertThat(Arrays.mismatch(bytes, before)).isEqualTo(-1);
    return tree;
  }
}
