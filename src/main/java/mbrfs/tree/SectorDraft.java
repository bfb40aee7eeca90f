package mbrfs.tree;

import java.io.IOException;
import java.util.BitSet;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.tree.Refusal.Reason;

/** Writes to {@code mbr.bin}. They land where they are aimed, and all other bytes stay. */
final class SectorDraft implements Draft {
  private final Transaction transaction;
  private final Content content;
  private final byte[] pending = new byte[Mbr.SIZE];
  private final BitSet written = new BitSet();
  private boolean awaitsFirstWrite;

  SectorDraft(Transaction transaction, Content content, Access access) {
    this.transaction = transaction;
    this.content = content;
    this.awaitsFirstWrite = access == Access.REPLACE;
  }

  @Override
  public byte[] view() throws IOException {
    return merged(content.get());
  }

  @Override
  public void write(long offset, byte[] bytes) throws IOException {
    if (offset > Mbr.SIZE - bytes.length) {
      throw new Refusal(
          Reason.TOO_BIG,
          "it holds 512 bytes and was sent more, so none were kept; copy just one sector");
    }
    transaction.requireWritable();
    System.arraycopy(bytes, 0, pending, (int) offset, bytes.length);
    written.set((int) offset, (int) offset + bytes.length);
    awaitsFirstWrite = false;
  }

  /** For a source that is one hole, cp writes nothing and only sets the size. */
  @Override
  public void truncate(long size) throws IOException {
    if (awaitsFirstWrite && size == Mbr.SIZE) {
      write(0, new byte[Mbr.SIZE]);
    }
  }

  @Override
  public void save() throws IOException {
    if (!written.isEmpty()) {
      transaction.add(this::applyTo);
      written.clear();
    }
  }

  @Override
  public void undo() throws IOException {
    written.clear();
    transaction.rollBack();
  }

  private void applyTo(Disk disk) throws IOException {
    disk.write(0, merged(disk.read(0, Mbr.SIZE)));
  }

  private byte[] merged(byte[] current) {
    written.get(0, current.length).stream().forEach(at -> current[at] = pending[at]);
    return current;
  }
}
