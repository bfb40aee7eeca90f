package mbrfs.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Finding;
import mbrfs.check.Findings;
import mbrfs.disk.Disk;
import mbrfs.disk.OverlayImage;
import org.jspecify.annotations.Nullable;

/**
 * What a user should hear when the edits are over: what they mended or broke, and what is not kept.
 */
final class Aftermath {
  private final LiveImage image;
  private final Optional<Changes> changes;
  private final RepairFile repair;

  /** What is left when the mount has ended. */
  private final Disk lasting;

  private volatile @Nullable Findings before;

  Aftermath(LiveImage image, Optional<Changes> changes, RepairFile repair) {
    this.repair = repair;
    this.image = image;
    this.changes = changes;
    this.lasting = image.storage() instanceof OverlayImage over ? over.base() : image.storage();
  }

  /** Checks the image, and takes that as the state before the edits. */
  Findings begin() throws IOException {
    Findings now = check();
    before = now;
    return now;
  }

  /** Never fails, since an image that cannot be read must still let itself be unmounted. */
  List<String> lines() {
    List<String> lines = new ArrayList<>(repair.made());
    Findings earlier = before;
    try {
      if (changes.isPresent()) {
        changes.get().lines().forEach(line -> lines.add("discarded, not committed: " + line));
      }
      if (earlier != null && image.wasWritten()) {
        check().problemsSince(earlier).stream().map(Finding::line).forEach(lines::add);
      }
    } catch (IOException e) {
      if (changes.isPresent()) {
        lines.add("discarded whatever was not committed");
      }
    }
    return lines;
  }

  private Findings check() throws IOException {
    return image.shared(disk -> Findings.of(lasting));
  }
}
