package mbrfs.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import mbrfs.check.Sizes;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Mbr;
import mbrfs.disk.OverlayImage;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.PartitionTable;

/** How an overlay differs from its image. Each line starts with the name of a file of the mount. */
final class Differences {
  private final OverlayImage overlay;
  private final PartitionTable before;
  private final PartitionTable after;
  private final List<String> lines = new ArrayList<>();

  private Differences(OverlayImage overlay) throws IOException {
    this.overlay = overlay;
    this.before = PartitionTable.read(overlay.base());
    this.after = PartitionTable.read(overlay);
  }

  static List<String> of(OverlayImage overlay) throws IOException {
    Differences differences = new Differences(overlay);
    differences.compare("image-size:", PartitionTable::diskBytes);
    differences.sectorZero();
    differences.table();
    differences.data();
    return differences.lines;
  }

  private void sectorZero() {
    if (!before.mbr().bootstrap().equals(after.mbr().bootstrap())) {
      lines.add("bootstrap.bin: changed");
    }
    compare("disk-id:", PartitionTable::diskId);
    compare("reserved:", table -> "0x%04x".formatted(table.mbr().reserved()));
    compare("boot-signature:", table -> Values.signature(table.mbr().signature()));
  }

  private void table() throws IOException {
    int listed = lines.size();
    gptHeader("label-id", GptHeader::diskGuid);
    if (before.gpt().isPresent() == after.gpt().isPresent()) {
      gptHeader("first-lba", GptHeader::firstUsable);
      gptHeader("table-length", GptHeader::entryCount);
    }
    Set<RangeName> names = new LinkedHashSet<>(RangeName.allIn(before));
    names.addAll(RangeName.allIn(after));
    names.forEach(this::entry);
    List<Extent> behindMbr = after.ownSectors().stream().filter(own -> own.start() > 0).toList();
    // A GPT follows the length of its disk.
    boolean explained = after.gpt().isPresent() && before.diskBytes() != after.diskBytes();
    if (lines.size() == listed
        && !explained
        && (!before.mbr().entries().equals(after.mbr().entries()) || bytesIn(behindMbr) > 0)) {
      lines.add("table: changed, with the same partitions");
    }
  }

  private void gptHeader(String name, Function<GptHeader, Object> field) {
    compare(
        "table: GPT " + name, table -> table.gpt().flatMap(Gpt::header).map(field).orElse("none"));
  }

  private void entry(RangeName name) {
    Optional<Extent> old = extent(name, before);
    Optional<Extent> now = extent(name, after);
    String lead = "table: " + name.fileName();
    if (old.isPresent() != now.isPresent()) {
      lines.add(lead + (now.isPresent() ? " added, " + now.get() : " removed"));
    } else if (now.isPresent() && !(protects(name, before) && protects(name, after))) {
      FieldFiles<?, ?> fields = FieldFiles.of(name);
      for (String suffix : fields.suffixes()) {
        compare(
            lead + suffix,
            table ->
                fields
                    .value(table, name.number(), suffix)
                    .filter(v -> !v.isEmpty())
                    .orElse("\"\""));
      }
      if (name.inGpt()) {
        compare(lead + " attrs", table -> otherAttributes(table, name.number()));
      }
    }
  }

  /** All but the one that has a file of its own. */
  private static String otherAttributes(PartitionTable table, int number) {
    long all = table.gptVolume(number).orElseThrow().entry().attributes();
    return "0x" + Long.toHexString(all & ~GptEntry.LEGACY_BOOTABLE);
  }

  private static boolean protects(RangeName name, PartitionTable table) {
    return !name.inGpt() && table.slot(name.number()).orElseThrow().entry().isProtective();
  }

  private static Optional<Extent> extent(RangeName name, PartitionTable table) {
    return name.in(table).map(Range::extent).filter(extent -> extent.sectors() > 0);
  }

  private void data() throws IOException {
    List<Extent> named = new ArrayList<>(after.ownSectors());
    // What a moved table leaves behind is part of the move.
    named.addAll(before.ownSectors());
    int sector = after.sectorSize();
    long gap = bytesIn(after.gap().without(named)) + overlay.bytesChanged(Mbr.SIZE, sector);
    written(after.partitioned().isEmpty() ? "(disk)" : "gap", gap);
    named.add(after.gap());
    for (RangeName name : RangeName.allIn(after)) {
      Range range = name.in(after).orElseThrow();
      if (!range.holdsOthers()) {
        written(name.fileName(), bytesIn(List.of(range.extent())));
        named.add(range.extent());
      }
    }
    written("(free)", bytesIn(new Extent(0, after.diskSectors() + 1).without(named)));
  }

  private long bytesIn(List<Extent> extents) throws IOException {
    long bytes = 0;
    for (Extent extent : extents) {
      int sector = after.sectorSize();
      bytes += overlay.bytesChanged(extent.start() * sector, extent.end() * sector);
    }
    return bytes;
  }

  private void written(String name, long bytes) {
    if (bytes > 0) {
      lines.add(name + ": " + Sizes.human(bytes) + " written");
    }
  }

  private void compare(String lead, Function<PartitionTable, Object> value) {
    if (!value.apply(before).equals(value.apply(after))) {
      lines.add(lead + " " + value.apply(before) + " -> " + value.apply(after));
    }
  }
}
