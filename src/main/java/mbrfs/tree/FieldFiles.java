package mbrfs.tree;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import mbrfs.codec.PartitionType;
import mbrfs.codec.Printable;
import mbrfs.disk.Disk;
import mbrfs.table.EntryEditor;
import mbrfs.table.Gpt;
import mbrfs.table.GptEditor;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;
import mbrfs.table.RangeEditor;
import mbrfs.tree.TextDraft.Form;
import org.jspecify.annotations.Nullable;

/** The files of one field of one entry, such as {@code part1.type} and {@code gpt2.name}. */
final class FieldFiles<V, E extends RangeEditor> {
  private interface Lookup<V> {
    Optional<V> in(PartitionTable table, int number);
  }

  private interface Editors<E> {
    E of(Disk disk, int number) throws IOException;
  }

  private interface Setter<E> {
    void set(E editor, String text) throws IOException;
  }

  private record Field<V, E>(Function<V, Object> value, Setter<E> setter) {}

  private static final FieldFiles<Partition, EntryEditor> MBR =
      new FieldFiles<Partition, EntryEditor>(PartitionTable::slot, EntryEditor::new)
          .with(".active", slot -> slot.entry().isActive() ? 1 : 0, FieldFiles::setActive)
          .with(
              ".type",
              slot -> PartitionType.hex(slot.entry().type()),
              (editor, text) -> editor.setType(Values.type(text)))
          .with(".start", Partition::start, FieldFiles::setStart)
          .with(".sectors", slot -> slot.entry().sectors(), FieldFiles::setSectors);

  private static final FieldFiles<Gpt.Volume, GptEditor> GPT =
      new FieldFiles<Gpt.Volume, GptEditor>(PartitionTable::gptVolume, GptEditor::new)
          .with(".active", v -> v.entry().isLegacyBootable() ? 1 : 0, FieldFiles::setActive)
          .with(
              ".type",
              volume -> volume.entry().typeGuid().toUpperCase(Locale.ROOT),
              (editor, text) -> editor.setType(text.strip()))
          .with(".start", volume -> volume.extent().start(), FieldFiles::setStart)
          .with(".sectors", volume -> volume.extent().sectors(), FieldFiles::setSectors)
          .with(
              ".name",
              volume -> Printable.of(volume.entry().name()),
              (editor, text) -> editor.setName(text.strip()))
          .with(
              ".uuid",
              volume -> volume.entry().guid().toUpperCase(Locale.ROOT),
              (editor, text) -> editor.setUuid(text.strip()));

  private final Lookup<V> lookup;
  private final Editors<E> editors;
  private final Map<String, Field<V, E>> fields = new LinkedHashMap<>();

  private FieldFiles(Lookup<V> lookup, Editors<E> editors) {
    this.lookup = lookup;
    this.editors = editors;
  }

  static FieldFiles<?, ?> of(RangeName name) {
    return name.inGpt() ? GPT : MBR;
  }

  private FieldFiles<V, E> with(String suffix, Function<V, Object> value, Setter<E> setter) {
    fields.put(suffix, new Field<>(value, setter));
    return this;
  }

  private static void setActive(RangeEditor editor, String text) throws IOException {
    editor.setActive(Values.flag(text));
  }

  private static void setStart(RangeEditor editor, String text) throws IOException {
    editor.setStart(Lengths.start(text, editor));
  }

  private static void setSectors(RangeEditor editor, String text) throws IOException {
    editor.setSectors(Lengths.sectors(text, editor));
  }

  /** What follows the partition's name in those of its files. */
  List<String> suffixes() {
    return List.copyOf(fields.keySet());
  }

  /** Empty where the table has no such entry. */
  Optional<String> value(PartitionTable table, int number, String suffix) {
    return Optional.ofNullable(fields.get(suffix))
        .flatMap(field -> lookup.in(table, number).map(field.value()))
        .map(Object::toString);
  }

  @Nullable Node file(LiveImage image, int number, String suffix) {
    Field<V, E> field = fields.get(suffix);
    if (field == null) {
      return null;
    }
    return EditableFile.text(
        image,
        Form.VALUE,
        // A partition that was removed through this very file has no value left.
        () -> value(image.recentTable(), number, suffix).map(value -> value + "\n").orElse(""),
        GptGuard.around((disk, text) -> field.setter().set(editors.of(disk, number), text)));
  }
}
