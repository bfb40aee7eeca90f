package mbrfs.fs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;
import mbrfs.fs.FileSystem.Family;

/** HFS, HFS+ and APFS. */
final class AppleProbes {
  private static final int HEADER = 0x400;
  private static final int CATALOG_EXTENTS = 288;
  private static final int EXTENTS = 8;
  private static final int LEAF = 0xff;
  private static final int MAX_NAME = 255;
  private static final int MAX_HFS_NAME = 27;
  private static final int SECTOR = 512;

  /** An allocation block of a volume of 8 GiB. */
  private static final int MAX_SLACK = 128 << 10;

  /** macOS makes a UUID of version 3 from this and the volume's 64 bits. */
  private static final String NAME_SPACE = "b3e20f39f29211d697a400306543ecac";

  private AppleProbes() {}

  static Optional<Signature> apfs(Window range) throws IOException {
    if (!range.has(32, "NXSB") || range.u16(24) != 1 || Long.bitCount(range.u32(36)) != 1) {
      return Optional.empty();
    }
    return Optional.of(
        Signature.of(new FileSystem("apfs", Family.OTHER, "", range.uuid(72)), 32, 4)
            .sized(StatedSize.product(range.u64(40), range.u32(36))));
  }

  static Optional<Signature> hfsPlus(Window range) throws IOException {
    Window outer = range.from(HEADER).bigEndian(true);
    // Mac OS 8 and 9 wrap it in an HFS volume.
    boolean wrapped = outer.has(0, "BD") && outer.has(124, "H+");
    long start = wrapped ? outer.u16(28) * 512L + outer.u16(126) * outer.u32(20) : 0;
    Window volume = range.from(start).bigEndian(true);
    Window head = volume.from(HEADER);
    long block = head.u32(40);
    if (!(head.has(0, "H+\0\4") || head.has(0, "HX\0\5"))
        || block < 512
        || Long.bitCount(block) != 1) {
      return Optional.empty();
    }
    Optional<String> label = rootName(volume, block);
    FileSystem found =
        new FileSystem("hfsplus", Family.OTHER, label.orElse(""), uuid(head.u64(104)));
    return Optional.of(
        Signature.of(found, HEADER, 2)
            .sized(start + StatedSize.product(head.u32(44), block))
            .intactIf(label::isPresent)
            .sparing(0, HEADER));
  }

  static Optional<Signature> hfs(Window range) throws IOException {
    Window volume = range.bigEndian(true);
    Window head = volume.from(HEADER);
    long block = head.u32(20);
    boolean wraps = head.has(124, "H+") || head.has(124, "HX");
    boolean fits = block > 0 && block % SECTOR == 0 && head.u16(34) <= head.u16(18);
    if (!head.has(0, "BD") || wraps || !fits || head.u8(36) > MAX_HFS_NAME) {
      return Optional.empty();
    }
    long first = (long) head.u16(28) * SECTOR;
    Window catalog = volume.from(first + head.u16(150) * block);
    FileSystem found =
        new FileSystem("hfs", Family.OTHER, head.text(37, head.u8(36)), uuid(head.u64(116)));
    return Optional.of(
        Signature.of(found, HEADER, 2)
            .sized(hfsEnd(volume, first + head.u16(18) * block, block))
            // A tree starts with its header node.
            .intactIf(() -> catalog.u8(8) == 1 && catalog.u16(10) == 3 && catalog.u16(32) == SECTOR)
            .sparing(0, HEADER));
  }

  /** The last sector but one has a copy of the header. Less than a block before it is unused. */
  private static long hfsEnd(Window volume, long blocksEnd, long block) throws IOException {
    for (long at = blocksEnd; at < blocksEnd + Math.min(block, MAX_SLACK); at += SECTOR) {
      if (volume.has(at, "BD") && volume.u32(at + 2) == volume.u32(HEADER + 2)) {
        return at + 2 * SECTOR;
      }
    }
    return blocksEnd + 2 * SECTOR;
  }

  private static String uuid(long id) {
    if (id == 0) {
      return "";
    }
    ByteBuffer name = ByteBuffer.allocate(24).put(HexFormat.of().parseHex(NAME_SPACE));
    return UUID.nameUUIDFromBytes(name.putLong(id).array()).toString();
  }

  /** The catalog's first key is that of the root folder, which is named as the volume is. */
  private static Optional<String> rootName(Window volume, long block) throws IOException {
    Window extents = volume.from(HEADER + CATALOG_EXTENTS);
    Window tree = volume.from(extents.u32(0) * block);
    long within = tree.u32(24) * tree.u16(32);
    for (int i = 0; i < EXTENTS; i++) {
      long bytes = extents.u32(8L * i + 4) * block;
      if (within < bytes) {
        Window node = volume.from(extents.u32(8L * i) * block + within);
        return node.u8(8) == LEAF && node.u32(16) == 1 && node.u16(20) <= MAX_NAME
            ? Optional.of(node.text(22, 2 * node.u16(20), StandardCharsets.UTF_16BE))
            : Optional.empty();
      }
      within -= bytes;
    }
    return Optional.empty();
  }
}
