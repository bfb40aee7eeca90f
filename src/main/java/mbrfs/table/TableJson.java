package mbrfs.table;

import static mbrfs.table.ScriptDump.upper;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import mbrfs.codec.Chs;
import mbrfs.codec.Entry;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptHeader;
import mbrfs.codec.Json;

/** A table in the shape of {@code sfdisk --json}, with CHS values, PARTUUIDs and contents added. */
public final class TableJson {
  /** What blkid says of a partition's content. Each is empty where it says nothing. */
  public record Tags(String type, String label, String uuid) {
    public static final Tags NONE = new Tags("", "", "");
  }

  /** Looks into a partition, which this package cannot. */
  public interface Prober {
    Tags in(Extent extent) throws IOException;
  }

  private TableJson() {}

  public static String of(PartitionTable table, String device) {
    return document(table, device, Map.of());
  }

  public static String of(PartitionTable table, String device, Prober prober) throws IOException {
    Map<Extent, Tags> tags = new HashMap<>();
    for (Extent extent : table.partitioned()) {
      tags.put(extent, prober.in(extent));
    }
    return document(table, device, tags);
  }

  private static String document(PartitionTable table, String device, Map<Extent, Tags> tags) {
    return Json.document(
        json -> {
          json.writeObjectFieldStart("partitiontable");
          heading(json, table, device);
          json.writeArrayFieldStart("partitions");
          if (table.governingGpt().isPresent()) {
            for (Gpt.Volume volume : table.gptVolumes()) {
              volume(json, volume);
              end(json, tags.getOrDefault(volume.extent(), Tags.NONE));
            }
          } else {
            for (Partition partition : table.partitions()) {
              partition(json, partition, table.partUuid(partition));
              end(json, tags.getOrDefault(partition.extent(), Tags.NONE));
            }
          }
          json.writeEndArray();
          json.writeEndObject();
        });
  }

  private static void heading(JsonGenerator json, PartitionTable table, String device)
      throws IOException {
    Optional<GptHeader> gpt = table.governingGpt();
    json.writeStringField("label", gpt.isPresent() ? "gpt" : "dos");
    json.writeStringField("id", gpt.isPresent() ? upper(gpt.get().diskGuid()) : table.diskId());
    json.writeStringField("device", device);
    json.writeStringField("unit", "sectors");
    if (gpt.isPresent()) {
      json.writeNumberField("firstlba", gpt.get().firstUsable());
      json.writeNumberField("lastlba", gpt.get().lastUsable());
    }
    json.writeNumberField("sectorsize", table.sectorSize());
  }

  private static void partition(JsonGenerator json, Partition partition, String uuid)
      throws IOException {
    Entry entry = partition.entry();
    start(json, partition.name(), partition.extent());
    json.writeStringField("type", Integer.toHexString(entry.type()));
    if (entry.isActive()) {
      json.writeBooleanField("bootable", true);
    }
    chs(json, "firstchs", entry.first());
    chs(json, "lastchs", entry.last());
    json.writeStringField("partuuid", uuid);
  }

  private static void volume(JsonGenerator json, Gpt.Volume volume) throws IOException {
    GptEntry entry = volume.entry();
    start(json, volume.name(), volume.extent());
    json.writeStringField("type", upper(entry.typeGuid()));
    json.writeStringField("uuid", upper(entry.guid()));
    unlessEmpty(json, "name", entry.name());
    unlessEmpty(json, "attrs", GptText.attributes(entry.attributes()));
    json.writeStringField("partuuid", entry.guid());
  }

  private static void start(JsonGenerator json, String node, Extent extent) throws IOException {
    json.writeStartObject();
    json.writeStringField("node", node);
    json.writeNumberField("start", extent.start());
    json.writeNumberField("size", extent.sectors());
  }

  private static void end(JsonGenerator json, Tags tags) throws IOException {
    unlessEmpty(json, "fstype", tags.type());
    unlessEmpty(json, "label", tags.label());
    unlessEmpty(json, "fsuuid", tags.uuid());
    json.writeEndObject();
  }

  private static void chs(JsonGenerator json, String name, Chs chs) throws IOException {
    json.writeObjectFieldStart(name);
    json.writeNumberField("cylinder", chs.cylinder());
    json.writeNumberField("head", chs.head());
    json.writeNumberField("sector", chs.sector());
    json.writeEndObject();
  }

  private static void unlessEmpty(JsonGenerator json, String name, String value)
      throws IOException {
    if (!value.isEmpty()) {
      json.writeStringField(name, value);
    }
  }
}
