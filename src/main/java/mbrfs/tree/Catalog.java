package mbrfs.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import mbrfs.check.Findings;
import mbrfs.check.Layout;
import mbrfs.check.Listing;
import mbrfs.codec.Mbr;
import mbrfs.codec.PartitionType;
import mbrfs.table.EntryEditor;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptDump;
import mbrfs.table.ScriptWriter;
import mbrfs.table.TableJson;
import mbrfs.table.TableSectors;
import mbrfs.tree.TextDraft.Form;
import org.jspecify.annotations.Nullable;

/** The files that are views of the image at rest. A new one is a name and a case here. */
final class Catalog {
  private interface MbrEdit {
    Mbr apply(Mbr mbr, String text) throws IOException;
  }

  private interface EntryEdit {
    void apply(EntryEditor editor, String text) throws IOException;
  }

  private interface EntryValue {
    Object of(Partition partition);
  }

  /** The one file that shows what the image may no longer hold. */
  static final String ORIGINAL_MBR = "original-mbr.bin";

  private static final List<String> FIXED =
      List.of(
          "mbr.bin",
          "bootstrap.bin",
          "bootstrap.lst",
          "disk-id",
          "reserved",
          "boot-signature",
          "table",
          "table.json",
          "layout",
          "check",
          ORIGINAL_MBR);
  private static final List<String> FIELDS = List.of("", ".active", ".type", ".start", ".sectors");
  private static final HexFormat HEX = HexFormat.of();

  private final LiveImage image;
  private final Views views;
  private final byte[] originalMbr;

  Catalog(LiveImage image) throws IOException {
    this.image = image;
    this.views = new Views(image);
    this.originalMbr = image.storage().read(0, Mbr.SIZE);
  }

  List<String> names() throws IOException {
    PartitionTable table = image.table();
    List<String> names = new ArrayList<>(FIXED);
    for (Partition slot : table.slots()) {
      for (String field : FIELDS) {
        names.add(slot.name() + field);
      }
    }
    for (Gpt.Volume volume : table.gptVolumes()) {
      names.add(volume.name());
    }
    return names;
  }

  /** Nodes are made on demand, so that a command pays only for the file that it reads. */
  @Nullable Node find(String name) throws IOException {
    return switch (name) {
      case "mbr.bin" -> {
        Content bytes = () -> mbr().encode();
        Cut.Target file = new Cut.Target(name, 0, Mbr.SIZE);
        yield new EditableFile(
            image, bytes, (edit, access) -> new SectorDraft(edit, bytes, file, access));
      }
      case "bootstrap.bin" -> {
        Content code = () -> mbr().bootstrap().toArray();
        Cut.Target file = new Cut.Target(name, 0, Mbr.BOOTSTRAP_SIZE);
        yield new EditableFile(
            image,
            code,
            (edit, access) ->
                new BootstrapDraft(new SectorDraft(edit, code, file, access), access));
      }
      case "disk-id" ->
          mbrValue(
              () -> image.table().diskId(), (mbr, text) -> mbr.withDiskId(Values.hex(text, 8)));
      case "reserved" ->
          mbrValue(
              () -> "0x" + HEX.toHexDigits((short) mbr().reserved()),
              (mbr, text) -> mbr.withReserved((int) Values.hex(text, 4)));
      case "boot-signature" ->
          mbrValue(
              () -> Values.signature(mbr().signature()),
              (mbr, text) -> mbr.withSignature(Values.signature(text)));
      case "table" -> text(Form.DOCUMENT, () -> ScriptDump.of(image.table()), ScriptWriter::apply);
      case "table.json" ->
          views.file(
              name,
              disk -> TableJson.of(PartitionTable.read(disk), image.storage().path().toString()));
      case "layout" -> views.file(name, Layout::of);
      case "check" -> views.file(name, disk -> Findings.of(disk).text());
      case "bootstrap.lst" -> views.file(name, Listing::of);
      case ORIGINAL_MBR -> new GeneratedFile(() -> originalMbr);
      default -> partitionFile(name);
    };
  }

  private @Nullable Node partitionFile(String file) throws IOException {
    int dot = file.indexOf('.');
    RangeName name = RangeName.parse(dot < 0 ? file : file.substring(0, dot));
    if (name == null) {
      return null;
    }
    PartitionTable table = image.table();
    Optional<Range> range = name.in(table);
    if (range.isEmpty() || (name.inGpt() && dot >= 0)) {
      return null;
    }
    return dot < 0
        ? new RangeFile(image, name, table, range.get())
        : entryFile(name.number(), file.substring(dot));
  }

  private @Nullable Node entryFile(int number, String field) {
    return switch (field) {
      case ".active" ->
          entryValue(
              number,
              partition -> partition.entry().isActive() ? 1 : 0,
              (editor, text) -> editor.setActive(Values.flag(text)));
      case ".type" ->
          entryValue(
              number,
              partition -> PartitionType.hex(partition.entry().type()),
              (editor, text) -> editor.setType(Values.type(text)));
      case ".start" ->
          entryValue(
              number,
              Partition::start,
              (editor, text) -> editor.setStart(Values.start(text, editor.partition().start())));
      case ".sectors" ->
          entryValue(
              number,
              partition -> partition.entry().sectors(),
              (editor, text) ->
                  editor.setSectors(Values.sectors(text, editor.partition().entry().sectors())));
      default -> null;
    };
  }

  private Node mbrValue(Content.Text value, MbrEdit edit) {
    return text(
        Form.VALUE,
        () -> value.get() + "\n",
        (disk, text) -> TableSectors.write(disk, 0, edit.apply(TableSectors.read(disk, 0), text)));
  }

  private Node entryValue(int number, EntryValue value, EntryEdit edit) {
    return text(
        Form.VALUE,
        // A logical partition that was removed through this very file has no value left.
        () -> image.recentTable().slot(number).map(slot -> value.of(slot) + "\n").orElse(""),
        (disk, text) -> edit.apply(new EntryEditor(disk, number), text));
  }

  private Node text(Form form, Content.Text text, ImageTarget.Meaning meaning) {
    Content content = Content.of(text);
    return new EditableFile(
        image,
        content,
        (edit, access) -> new TextDraft(form, content, new ImageTarget(edit, meaning), access));
  }

  private Mbr mbr() throws IOException {
    return image.table().mbr();
  }
}
