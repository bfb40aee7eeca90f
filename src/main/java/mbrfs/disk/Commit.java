package mbrfs.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import mbrfs.disk.PendingBytes.Piece;
import mbrfs.disk.PendingBytes.Source;
import mbrfs.disk.Stretches.Stretch;

/**
 * Copies an overlay's changes into its image: the data first and then the tables, so that a new
 * table never stands before its data does. The image grows first, or shrinks last.
 */
final class Commit {
  private static final int CHUNK = 1 << 20;

  private final OverlayImage overlay;
  private final List<Long> tables;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(CHUNK);
  private boolean begun;

  Commit(OverlayImage overlay, List<Long> tables) {
    this.overlay = overlay;
    this.tables = tables;
  }

  /** Whether the image was opened for writing. */
  boolean hasBegun() {
    return begun;
  }

  void applyTo(Storage image) throws IOException {
    begun = true;
    long old = image.size();
    long size = overlay.size();
    makeRoom(image, old, size);
    try {
      Stretches last = new Stretches();
      tables.forEach(offset -> last.add(offset, offset + image.sectorSize()));
      for (Stretch data : last.missing(0, size)) {
        copy(image, data.from(), data.to(), old);
      }
      image.sync();
      for (long offset : tables) {
        copy(image, Math.min(offset, size), Math.min(offset + image.sectorSize(), size), old);
      }
      image.sync();
      if (size < old) {
        image.resize(size);
        image.sync();
      }
    } catch (IOException e) {
      throw new ImageException(
          ("the image has only a part of the changes (" + e.getMessage() + "), and the overlay")
              + " still has all; remove the cause, and commit again");
    }
  }

  /** So that a full disk stops it before any byte has changed. */
  private void makeRoom(Storage image, long old, long size) throws IOException {
    if (size > old) {
      image.resize(size);
    }
    try {
      for (Piece piece : overlay.changes(0, size)) {
        if (piece.source() == Source.STORED && !image.reserve(piece.from(), piece.length())) {
          return;
        }
      }
    } catch (IOException e) {
      if (size > old) {
        image.resize(old);
      }
      throw e;
    }
  }

  private void copy(Storage image, long from, long to, long oldSize) throws IOException {
    for (Piece piece : overlay.changes(from, to)) {
      if (piece.source() == Source.ZEROS) {
        long length = Math.min(piece.to(), oldSize) - piece.from();
        if (length > 0) {
          image.zero(piece.from(), length);
        }
        continue;
      }
      for (long at = piece.from(); at < piece.to(); at += CHUNK) {
        overlay.read(at, buffer.clear().limit((int) Math.min(CHUNK, piece.to() - at)));
        image.write(at, buffer.flip());
      }
    }
  }
}
