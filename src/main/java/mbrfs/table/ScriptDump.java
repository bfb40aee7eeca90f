package mbrfs.table;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.GptSlot;

/** A table as {@code sfdisk --dump} prints it, with our file names for devices. */
public final class ScriptDump {
  private ScriptDump() {}

  public static String of(PartitionTable table) {
    if (table.kind() != PartitionTable.Kind.PARTITIONED) {
      return "# sector 0 holds no partition table\n";
    }
    Optional<GptHeader> gpt = table.governingGpt();
    return gpt.isPresent() ? gpt(table, gpt.get()) : dos(table);
  }

  /** The MBR's own view, also of a disk that goes by its GPT. */
  public static String dos(PartitionTable table) {
    StringBuilder text = new StringBuilder("label: dos\n");
    text.append("label-id: " + table.diskId() + "\nunit: sectors\n");
    text.append("sector-size: " + table.sectorSize() + "\n\n");
    for (Partition partition : table.partitions()) {
      text.append(range(partition.name(), partition.extent()));
      text.append(", type=" + Integer.toHexString(partition.entry().type()));
      text.append(partition.entry().isActive() ? ", bootable\n" : "\n");
    }
    return text.toString();
  }

  private static String gpt(PartitionTable table, GptHeader header) {
    StringBuilder text = new StringBuilder("label: gpt\n");
    text.append("label-id: " + upper(header.diskGuid()) + "\nunit: sectors\n");
    text.append("first-lba: " + header.firstUsable() + "\nlast-lba: " + header.lastUsable() + "\n");
    text.append(
        header.entryCount() == GptDraft.USUAL_LENGTH
            ? ""
            : "table-length: " + header.entryCount() + "\n");
    text.append("sector-size: " + table.sectorSize() + "\n\n");
    List<GptSlot> slots = table.gptCopies().flatMap(GptCopies::whole).orElseThrow().slots();
    for (Gpt.Volume volume : table.gptVolumes()) {
      GptEntry entry = volume.entry();
      text.append(range(volume.name(), volume.extent()));
      text.append(", type=" + upper(entry.typeGuid()) + ", uuid=" + upper(entry.guid()));
      text.append(quotedField("name", GptText.escaped(slots.get(volume.number() - 1).exactName())));
      text.append(quotedField("attrs", GptText.attributes(entry.attributes())));
      text.append('\n');
    }
    return text.toString();
  }

  public static String upper(String guid) {
    return guid.toUpperCase(Locale.ROOT);
  }

  private static String range(String name, Extent extent) {
    return name + " : start=" + padded(extent.start()) + ", size=" + padded(extent.sectors());
  }

  private static String padded(long number) {
    String digits = Long.toString(number);
    return " ".repeat(Math.max(0, 12 - digits.length())) + digits;
  }

  private static String quotedField(String name, String value) {
    return value.isEmpty() ? "" : ", " + name + "=\"" + value + "\"";
  }
}
