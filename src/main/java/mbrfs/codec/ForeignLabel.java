package mbrfs.codec;

import java.util.Optional;

/** The partition tables of other systems, whose bytes must not be read as an MBR. */
public enum ForeignLabel {
  SUN("a Sun label"),
  SGI("an SGI label"),
  BSD("a BSD label"),
  APPLE("an Apple partition map");

  /** How much of the disk's start tells. */
  public static final int HEAD_BYTES = 2560;

  private static final long BSD_MAGIC = 0x82564557L;
  private static final int BSD_SECOND_MAGIC = 132;

  private final String title;

  ForeignLabel(String title) {
    this.title = title;
  }

  /** With its article. */
  public String title() {
    return title;
  }

  /** {@code head} has {@link #HEAD_BYTES}. */
  public static Optional<ForeignLabel> in(Bytes head) {
    if (head.has(508, "\u00da\u00be") && xorOfWords(head) == 0) {
      return Optional.of(SUN);
    }
    if (head.has(0, "\u000b\u00e5\u00a9A")) {
      return Optional.of(SGI);
    }
    // The map of a CD has blocks of 2048 bytes.
    if (head.has(0, "ER") && (head.has(512, "PM\0\0") || head.has(2048, "PM\0\0"))) {
      return Optional.of(APPLE);
    }
    // Its place depends on the kind of machine.
    return isBsd(head, 512) || isBsd(head, 64) ? Optional.of(BSD) : Optional.empty();
  }

  private static int xorOfWords(Bytes head) {
    int sum = 0;
    for (int at = 0; at < Mbr.SIZE; at += 2) {
      sum ^= head.u16(at);
    }
    return sum;
  }

  private static boolean isBsd(Bytes head, int at) {
    long magic = head.u32(at);
    return (magic == BSD_MAGIC || Integer.reverseBytes((int) magic) == (int) BSD_MAGIC)
        && head.u32(at + BSD_SECOND_MAGIC) == magic;
  }
}
