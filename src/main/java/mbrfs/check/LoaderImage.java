package mbrfs.check;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.zip.CRC32;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;

/**
 * What the header of a board's loader says of the rest.
 *
 * @param isWhole false only where a checksum proves otherwise
 */
record LoaderImage(long bytes, boolean isWhole) {
  /** More than any has, so a header that says so is none. */
  private static final int MAX_BYTES = 16 << 20;

  private static final int HEAD = 2048;
  private static final int ALLWINNER_STAMP = 0x5f0a6c39;
  private static final String ROCKCHIP_KEY = "7c4e0304550509072d2c7b38170d1711";

  /** A smaller device tree has only the list of its images, which follow it. */
  private static final int MIN_WHOLE_FIT = 64 << 10;

  /** Empty where the header does not say, or says nonsense. */
  static Optional<LoaderImage> at(Disk disk, long offset) throws IOException {
    Bytes head = read(disk, offset, HEAD);
    long bytes = length(head);
    if (bytes < 512 || bytes > MAX_BYTES) {
      return Optional.empty();
    }
    boolean whole = disk.contains(offset, bytes) && isWhole(head, read(disk, offset, (int) bytes));
    return Optional.of(new LoaderImage(bytes, whole));
  }

  private static Bytes read(Disk disk, long offset, int length) throws IOException {
    byte[] present = disk.read(offset, (int) Math.min(length, disk.size() - offset));
    return Bytes.of(Arrays.copyOf(present, length));
  }

  private static long length(Bytes head) {
    if (head.has(4, "eGON.BT0")) {
      return head.u32(16);
    }
    if (head.has(0, "RKNS")) {
      return rockchipEnd(head);
    }
    if (head.has(0, "STM2")) {
      return 256 + head.u32(76);
    }
    if (head.has(0x14, "CHSETTINGS")) {
      return 512 + head.u32(512);
    }
    return switch ((int) bigEndian(head, 0)) {
      case 0x27051956 -> 64 + bigEndian(head, 12);
      case 0xd00dfeed -> bigEndian(head, 4) < MIN_WHOLE_FIT ? 0 : bigEndian(head, 4);
      case 0x3b8cdcfc -> oldRockchipEnd(head);
      case 0xd1002040, 0xd1002041 -> imxLength(head);
      default -> 0;
    };
  }

  private static int rockchipImages(Bytes head) {
    return head.u16(10) <= 4 ? head.u16(10) : 0;
  }

  private static long rockchipEnd(Bytes head) {
    long end = 0;
    for (int at = 120; at < 120 + 88 * rockchipImages(head); at += 88) {
      end = Math.max(end, (head.u16(at) + head.u16(at + 2)) * 512L);
    }
    return end;
  }

  private static long oldRockchipEnd(Bytes head) {
    try {
      Cipher cipher = Cipher.getInstance("ARCFOUR");
      cipher.init(
          Cipher.DECRYPT_MODE, new SecretKeySpec(HexFormat.of().parseHex(ROCKCHIP_KEY), "ARCFOUR"));
      Bytes plain = Bytes.of(cipher.doFinal(head.slice(0, 512).toArray()));
      long both = plain.u16(508);
      // Where there is no second stage, tools count 512 KiB for one all the same.
      return (plain.u16(12) + (both == plain.u16(506) + 1024 ? plain.u16(506) : both)) * 512L;
    } catch (GeneralSecurityException e) {
      return 0;
    }
  }

  /** Its addresses are those in memory, and its length counts from before the header. */
  private static long imxLength(Bytes head) {
    long self = head.u32(20);
    long data = head.u32(16) - self;
    if (data < 0 || data > HEAD - 8) {
      return 0;
    }
    // Tools round it up to pages, which need not be on the disk.
    return head.u32((int) data + 4) - (self - head.u32((int) data)) - 4096;
  }

  private static boolean isWhole(Bytes head, Bytes all) {
    if (head.has(4, "eGON.BT0")) {
      int sum = ALLWINNER_STAMP - (int) head.u32(12);
      for (int at = 0; at + 4 <= all.length(); at += 4) {
        sum += (int) all.u32(at);
      }
      return sum == (int) head.u32(12);
    }
    if (bigEndian(head, 0) == 0x27051956) {
      CRC32 crc = new CRC32();
      crc.update(ByteBuffer.wrap(all.toArray(), 64, all.length() - 64));
      return crc.getValue() == bigEndian(head, 24);
    }
    if (head.has(0, "STM2")) {
      int sum = 0;
      for (int at = 256; at < all.length(); at++) {
        sum += all.u8(at);
      }
      // Later headers have another length.
      return head.u8(74) != 1 || sum == (int) head.u32(68);
    }
    return !head.has(0, "RKNS") || rockchipHashesHold(head, all);
  }

  private static boolean rockchipHashesHold(Bytes head, Bytes all) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      boolean hashed = (head.u8(12) & 15) == 1;
      for (int at = 120; hashed && at < 120 + 88 * rockchipImages(head); at += 88) {
        byte[] image = all.slice(head.u16(at) * 512, head.u16(at + 2) * 512).toArray();
        if (!Bytes.of(digest.digest(image)).equals(head.slice(at + 24, 32))) {
          return false;
        }
      }
      return true;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static long bigEndian(Bytes bytes, int at) {
    return Integer.toUnsignedLong(Integer.reverseBytes((int) bytes.u32(at)));
  }
}
