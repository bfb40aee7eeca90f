package mbrfs.tree;

import java.io.IOException;
import java.util.BitSet;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.disk.Stretches.Stretch;
import mbrfs.tree.Refusal.Reason;

/** Writes to the start of sector 0. They land where they are aimed, as in a partition. */
final class SectorDraft implements Draft, FileEnd.Backing {
  private final Transaction transaction;
  private final Content content;
  private final FileEnd end;
  private final byte[] pending = new byte[Mbr.SIZE];
  private final BitSet written = new BitSet();

  /** To be zeroed, unless someone else writes there before this draft is saved. */
  private final BitSet skipped = new BitSet();

  SectorDraft(Transaction transaction, Content content, Cut.Target file, Access access)
      throws IOException {
    this.transaction = transaction;
    this.content = content;
    this.end = new FileEnd(transaction.cuts(), file, this, access);
    if (access == Access.REPLACE) {
      end.truncate(0);
    }
  }

  @Override
  public boolean isTruncated() {
    return end.isCut();
  }

  @Override
  public long end() {
    return end.offset();
  }

  @Override
  public byte[] view() throws IOException {
    return merged(content.get());
  }

  @Override
  public void write(long offset, byte[] bytes) throws IOException {
    if (offset > Mbr.SIZE - bytes.length) {
      throw full();
    }
    end.write(offset, bytes.length, () -> take((int) offset, bytes));
  }

  /** Writes bytes of the sector that lie beyond the file. */
  void writeBeyond(int offset, byte[] bytes) throws IOException {
    end.writeInPlace(offset, bytes.length, () -> take(offset, bytes));
  }

  private void take(int offset, byte[] bytes) throws IOException {
    transaction.requireWritable();
    System.arraycopy(bytes, 0, pending, offset, bytes.length);
    written.set(offset, offset + bytes.length);
  }

  @Override
  public void blank(long offset, long count) throws IOException {
    transaction.requireWritable();
    written.clear((int) offset, (int) (offset + count));
    skipped.set((int) offset, (int) (offset + count));
  }

  @Override
  public Refusal full() {
    return new Refusal(
        Reason.TOO_BIG,
        "it holds 512 bytes and was sent more, so none were kept; copy just one sector");
  }

  @Override
  public void truncate(long size) throws IOException {
    end.truncate(size);
  }

  @Override
  public void endTruncation() {
    end.close();
  }

  @Override
  public void save() throws IOException {
    if (!written.isEmpty() || !skipped.isEmpty()) {
      transaction.add(this::applyTo);
      forget();
    }
  }

  @Override
  public void undo() throws IOException {
    forget();
    transaction.rollBack();
  }

  private void forget() {
    written.clear();
    skipped.clear();
  }

  private void applyTo(Disk disk) throws IOException {
    disk.write(0, merged(disk.read(0, Mbr.SIZE)));
  }

  private byte[] merged(byte[] current) throws Refusal {
    for (Stretch free : end.unspared(0, current.length)) {
      for (int at = (int) free.from(); at < free.to(); at++) {
        current[at] = skipped.get(at) ? 0 : current[at];
      }
    }
    written.get(0, current.length).stream().forEach(at -> current[at] = pending[at]);
    return current;
  }
}
