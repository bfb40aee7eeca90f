package mbrfs.table;

import static mbrfs.table.ScriptDump.upper;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import mbrfs.codec.Chs;
import mbrfs.codec.Entry;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Json;

/** A table in the shape of {@code sfdisk --json}, with CHS values and PARTUUIDs added. */
public final class TableJson {
  private TableJson() {}

  public static String of(PartitionTable table, String device) throws IOException {
    Optional<GptHeader> gpt = table.governingGpt();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("label", gpt.isPresent() ? "gpt" : "dos");
    json.put("id", gpt.isPresent() ? upper(gpt.get().diskGuid()) : ScriptDump.diskId(table));
    json.put("device", device);
    json.put("unit", "sectors");
    gpt.ifPresent(header -> json.put("firstlba", header.firstUsable()));
    gpt.ifPresent(header -> json.put("lastlba", header.lastUsable()));
    json.put("sectorsize", table.sectorSize());
    json.put(
        "partitions",
        gpt.isPresent()
            ? table.gptVolumes().stream().map(TableJson::volume).toList()
            : table.partitions().stream().map(partition -> partition(table, partition)).toList());
    return Json.of(Map.of("partitiontable", json));
  }

  private static Map<String, Object> partition(PartitionTable table, Partition partition) {
    Entry entry = partition.entry();
    Map<String, Object> json = range(partition.name(), partition.extent());
    json.put("type", Integer.toHexString(entry.type()));
    if (entry.isActive()) {
      json.put("bootable", true);
    }
    json.put("firstchs", chs(entry.first()));
    json.put("lastchs", chs(entry.last()));
    json.put("partuuid", table.partUuid(partition));
    return json;
  }

  private static Map<String, Object> volume(Gpt.Volume volume) {
    GptEntry entry = volume.entry();
    Map<String, Object> json = range(volume.name(), volume.extent());
    json.put("type", upper(entry.typeGuid()));
    json.put("uuid", upper(entry.guid()));
    json.put("name", entry.name());
    json.put("attrs", ScriptDump.flags(entry));
    json.put("partuuid", entry.guid());
    json.values().removeIf(""::equals);
    return json;
  }

  private static Map<String, Object> range(String node, Extent extent) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("node", node);
    json.put("start", extent.start());
    json.put("size", extent.sectors());
    return json;
  }

  private static Map<String, Object> chs(Chs chs) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("cylinder", chs.cylinder());
    json.put("head", chs.head());
    json.put("sector", chs.sector());
    return json;
  }
}
