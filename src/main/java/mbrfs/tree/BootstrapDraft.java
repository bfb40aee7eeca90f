package mbrfs.tree;

import java.io.IOException;
import java.util.Arrays;
import mbrfs.codec.Mbr;
import mbrfs.tree.Refusal.Reason;

/** Writes to {@code bootstrap.bin}: bare code, or a whole sector as an assembler emits it. */
final class BootstrapDraft implements Draft {
  private static final byte[] SIGNATURE = {0x55, (byte) 0xaa};

  private final SectorDraft sector;
  private final byte[] signature = new byte[SIGNATURE.length];
  private boolean replaces;

  BootstrapDraft(SectorDraft sector, Access access) {
    this.sector = sector;
    this.replaces = access == Access.REPLACE;
  }

  @Override
  public byte[] view() throws IOException {
    return sector.view();
  }

  @Override
  public boolean isTruncated() {
    return sector.isTruncated();
  }

  @Override
  public long end() {
    return sector.end();
  }

  @Override
  public void write(long offset, byte[] bytes) throws IOException {
    if (offset > Mbr.SIZE - bytes.length) {
      throw moreThanASector();
    }
    int codeLength = (int) Math.max(0, Math.min(bytes.length, Mbr.BOOTSTRAP_SIZE - offset));
    for (int i = codeLength; i < bytes.length; i++) {
      takeBeyondCode((int) offset + i, bytes[i]);
    }
    sector.write(Math.min(offset, Mbr.BOOTSTRAP_SIZE), Arrays.copyOf(bytes, codeLength));
    if (Arrays.equals(signature, SIGNATURE)) {
      sector.writeBeyond(Mbr.SIGNATURE_OFFSET, SIGNATURE);
    }
    clearOldCode();
  }

  /** Not at open, so that an assembler that fails before it writes leaves the old code whole. */
  private void clearOldCode() throws IOException {
    if (replaces) {
      sector.blank(end(), Mbr.BOOTSTRAP_SIZE - end());
    }
  }

  private void takeBeyondCode(int at, byte value) throws Refusal {
    int within = at - Mbr.SIGNATURE_OFFSET;
    if (within >= 0 && (value == 0 || value == SIGNATURE[within])) {
      signature[within] = value;
    } else if (within >= 0) {
      throw tooBig("its last two bytes are not 55 AA", "end the code with dw 0xaa55");
    } else if (value != 0) {
      throw tooBig(
          "boot code has 440 bytes, and byte " + at + " would land on the disk id or the table",
          "shorten the code, or write 446-byte code or a whole MBR to mbr.bin");
    }
  }

  private static Refusal moreThanASector() {
    return tooBig("it was sent more than 512 bytes", "put later stages in a partition");
  }

  private static Refusal tooBig(String cause, String remedy) {
    return new Refusal(Reason.TOO_BIG, cause + ", so nothing was kept; " + remedy);
  }

  @Override
  public void truncate(long size) throws IOException {
    if (replaces && size > Mbr.SIZE) {
      throw moreThanASector();
    }
    sector.truncate(size > Mbr.SIZE ? size : Math.min(size, Mbr.BOOTSTRAP_SIZE));
    if (size == 0) {
      replaces = true;
    } else {
      clearOldCode();
    }
  }

  @Override
  public void endTruncation() {
    sector.endTruncation();
  }

  @Override
  public void save() throws IOException {
    sector.save();
  }

  @Override
  public void undo() throws IOException {
    sector.undo();
  }
}
