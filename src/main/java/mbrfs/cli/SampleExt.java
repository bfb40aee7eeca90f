package mbrfs.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import mbrfs.disk.Image;

/** The least that passes for ext4, so that a {@link Rehearsal} can read a file without mkfs. */
final class SampleExt {
  static final String NAME = "file";
  static final String TEXT = "text\n";

  private static final int BLOCK = 1024;
  private static final int BLOCKS = 64;
  private static final int INODES = 16;
  private static final int INODE_BYTES = 128;
  private static final int INODE_TABLE = 5;
  private static final int ROOT = 2;
  private static final int ROOT_BLOCK = 7;
  private static final int FILE = 12;
  private static final int FILE_BLOCK = 8;

  private SampleExt() {}

  /** Prints the file, and then its partition, which is large enough to be asked for holes. */
  static void rehearse(Path path) throws IOException {
    try {
      Main.run("create", path.toString(), "--size", "20M");
      Main.run("write", path.toString(), "table", ",");
      try (Image image = Image.openWritable(path, Image.NATIVE_SECTOR_SIZE)) {
        image.write(1 << 20, bytes());
      }
      Main.run("cat", path.toString(), "files/part1/" + NAME, "part1");
    } finally {
      Files.deleteIfExists(path);
    }
  }

  static byte[] bytes() {
    ByteBuffer volume = ByteBuffer.allocate(BLOCKS * BLOCK).order(ByteOrder.LITTLE_ENDIAN);
    superblock(volume);
    // The one group: its two bitmaps and its inodes.
    volume.position(2 * BLOCK).putInt(3).putInt(4).putInt(INODE_TABLE);
    inode(volume, ROOT, 040755, BLOCK, ROOT_BLOCK);
    inode(volume, FILE, 0100644, TEXT.length(), FILE_BLOCK);
    entry(volume.position(ROOT_BLOCK * BLOCK), ROOT, ".", 12);
    entry(volume.position(ROOT_BLOCK * BLOCK + 12), ROOT, "..", 12);
    entry(volume.position(ROOT_BLOCK * BLOCK + 24), FILE, NAME, BLOCK - 24);
    return volume.put(FILE_BLOCK * BLOCK, TEXT.getBytes(StandardCharsets.US_ASCII)).array();
  }

  private static void superblock(ByteBuffer volume) {
    volume.position(BLOCK).putInt(INODES).putInt(BLOCKS);
    volume.putInt(BLOCK + 0x14, 1); // The first data block.
    volume.position(BLOCK + 0x20).putInt(8 * BLOCK).putInt(8 * BLOCK).putInt(INODES); // Per group.
    volume.position(BLOCK + 0x38).putShort((short) 0xef53).putShort((short) 1); // Magic; clean.
    volume.putInt(BLOCK + 0x4c, 1); // The revision.
    volume.position(BLOCK + 0x54).putInt(11).putInt(INODE_BYTES); // The first free inode.
    volume.putInt(BLOCK + 0x60, 0x40); // The feature extents.
  }

  private static void inode(ByteBuffer volume, int number, int mode, int size, int block) {
    int at = INODE_TABLE * BLOCK + (number - 1) * INODE_BYTES;
    volume.position(at).putInt(mode).putInt(size);
    volume.putShort(at + 0x1a, (short) 1).putInt(at + 0x20, 0x8_0000); // One link; extents.
    // A tree with one extent of one block, and room for four.
    volume.position(at + 0x28).putInt(0x1_f30a).putInt(4).putInt(0);
    volume.putInt(0).putInt(1).putInt(block);
  }

  private static void entry(ByteBuffer at, int inode, String name, int length) {
    at.putInt(inode).putShort((short) length).putShort((short) name.length());
    at.put(name.getBytes(StandardCharsets.US_ASCII));
  }
}
