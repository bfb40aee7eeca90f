package mbrfs.check;

import java.io.IOException;
import java.util.List;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;

/**
 * The one mechanical way to end a finding. Whether it is safe on this disk is judged by rehearsal.
 *
 * @param action what it does, as an order
 * @param claims sectors that it may change though they are neither a table nor unused zeros
 * @param leastBytes the length that the image must be given first, or 0
 */
public record Remedy(String action, Edit edit, List<Extent> claims, long leastBytes) {
  /** Reads what it needs anew, and is given an overlay. */
  public interface Edit {
    void applyTo(Disk overlay) throws IOException;
  }

  /** An edit has found a reason not to be made, which was too costly for the check to seek. */
  public static final class Unsafe extends IOException {
    Unsafe(String reason) {
      super(reason);
    }
  }

  Remedy(String action, Edit edit) {
    this(action, edit, List.of(), 0);
  }

  Remedy claiming(List<Extent> sectors) {
    return new Remedy(action, edit, sectors, leastBytes);
  }

  Remedy needing(long bytes) {
    return new Remedy(action, edit, claims, bytes);
  }
}
