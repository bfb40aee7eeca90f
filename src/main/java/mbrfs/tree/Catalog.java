package mbrfs.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Findings;
import mbrfs.check.Holdings;
import mbrfs.check.Layout;
import mbrfs.check.Listing;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptDump;
import mbrfs.table.TableSectors;
import mbrfs.tree.TextDraft.Form;
import org.jspecify.annotations.Nullable;

/** The files that are views of the image at rest. A new one is one entry here. */
final class Catalog {
  private interface MbrEdit {
    Mbr apply(Mbr mbr, String text) throws IOException;
  }

  /** The one file that shows what the image may no longer hold. */
  static final String ORIGINAL_MBR = "original-mbr.bin";

  private static final HexFormat HEX = HexFormat.of();

  private final LiveImage image;
  private final Entries fixed = new Entries();

  Catalog(LiveImage image, RepairFile repair) throws IOException {
    this.image = image;
    Views views = new Views(image);
    byte[] originalMbr = image.storage().read(0, Mbr.SIZE);
    fixed.add("mbr.bin", this::sector);
    fixed.add("bootstrap.bin", this::bootstrap);
    fixed.add("bootstrap.lst", () -> views.file("bootstrap.lst", Listing::of));
    fixed.add(
        "disk-id",
        () ->
            mbrValue(
                () -> image.table().diskId(), (mbr, text) -> mbr.withDiskId(Values.hex(text, 8))));
    fixed.add(
        "reserved",
        () ->
            mbrValue(
                () -> "0x" + HEX.toHexDigits((short) mbr().reserved()),
                (mbr, text) -> mbr.withReserved((int) Values.hex(text, 4))));
    fixed.add(
        "boot-signature",
        () ->
            mbrValue(
                () -> Values.signature(mbr().signature()),
                (mbr, text) -> mbr.withSignature(Values.signature(text))));
    fixed.add(
        "table",
        () ->
            EditableFile.text(
                image, Form.DOCUMENT, () -> ScriptDump.of(image.table()), new TableScript()));
    fixed.add("gap", () -> GapFile.of(image));
    fixed.add(
        "image-size",
        () -> EditableFile.order(image, () -> image.storage().size() + "\n", new ImageSize(image)));
    fixed.add("table.json", () -> views.file("table.json", this::tableJson));
    fixed.add("layout", () -> views.file("layout", Layout::of));
    fixed.add("check", () -> views.file("check", disk -> Findings.of(disk).text()));
    fixed.add("repair", repair::file);
    fixed.add(ORIGINAL_MBR, () -> new GeneratedFile(() -> originalMbr));
  }

  List<String> names() throws IOException {
    List<String> names = new ArrayList<>();
    fixed.list(names::add);
    for (RangeName name : RangeName.allIn(image.table())) {
      names.add(name.fileName());
      FieldFiles.of(name).suffixes().forEach(suffix -> names.add(name.fileName() + suffix));
    }
    return names;
  }

  @Nullable Node find(String name) throws IOException {
    Node node = fixed.find(name);
    return node != null ? node : partitionFile(name);
  }

  private Node sector() {
    Content bytes = () -> mbr().encode();
    Cut.Target file = new Cut.Target("mbr.bin", 0, Mbr.SIZE);
    return new EditableFile(
        image, bytes, (edit, access) -> new SectorDraft(edit, bytes, file, access));
  }

  private Node bootstrap() {
    Content code = () -> mbr().bootstrap().toArray();
    Cut.Target file = new Cut.Target("bootstrap.bin", 0, Mbr.BOOTSTRAP_SIZE);
    return new EditableFile(
        image,
        code,
        (edit, access) -> new BootstrapDraft(new SectorDraft(edit, code, file, access), access));
  }

  private String tableJson(Disk disk) throws IOException {
    return Holdings.tableJson(disk, image.storage().path().toString());
  }

  private @Nullable Node partitionFile(String file) throws IOException {
    int dot = file.indexOf('.');
    RangeName name = RangeName.parse(dot < 0 ? file : file.substring(0, dot));
    if (name == null) {
      return null;
    }
    PartitionTable table = image.table();
    Optional<Range> range = name.in(table);
    if (range.isEmpty()) {
      return null;
    }
    if (dot < 0) {
      return new RangeFile(image, name, table, range.get());
    }
    return FieldFiles.of(name).file(image, name.number(), file.substring(dot));
  }

  private Node mbrValue(Content.Text value, MbrEdit edit) {
    return EditableFile.text(
        image,
        Form.VALUE,
        () -> value.get() + "\n",
        (disk, text) -> TableSectors.write(disk, 0, edit.apply(TableSectors.read(disk, 0), text)));
  }

  private Mbr mbr() throws IOException {
    return image.table().mbr();
  }
}
