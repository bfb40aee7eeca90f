package mbrfs.table;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.GptEntry;
import mbrfs.codec.GptSlot;
import mbrfs.codec.Printable;
import mbrfs.disk.Disk;

/** One change to one entry of a GPT, in both copies. The MBR entries of a hybrid do not follow. */
public final class GptEditor implements RangeEditor {
  private final Disk disk;
  private final PartitionTable table;
  private final Gpt.Volume volume;
  private final GptDraft draft;
  private final GptSlot slot;

  public GptEditor(Disk disk, int number) throws IOException {
    this.disk = disk;
    this.table = PartitionTable.read(disk);
    this.volume = table.gptVolume(number).orElseThrow(TableException::partitionGone);
    if (!table.hasLiveGpt()) {
      throw new TableException(
          "this GPT is left over from before the disk got its MBR table; edit the partN files");
    }
    this.draft = GptDraft.of(disk, table).orElseThrow();
    this.slot = draft.slot(number);
  }

  public void setType(String text) throws IOException {
    store(slot.withType(GptText.type(text)));
  }

  public void setUuid(String text) throws IOException {
    store(slot.withGuid(GptText.guid(text)));
  }

  public void setName(String text) throws IOException {
    if (text.equals(Printable.of(volume.entry().name()).strip())) {
      store(slot);
    } else if (text.chars().anyMatch(Character::isISOControl)) {
      throw new TableException(Printable.quoted(text) + " is not a name; write one plain line");
    } else {
      store(slot.withName(GptText.name(text)));
    }
  }

  /** As in an MBR, activating one partition deactivates all others. */
  @Override
  public void setActive(boolean active) throws IOException {
    if (active) {
      for (Gpt.Volume other : table.gptVolumes()) {
        draft.put(other.number(), flagged(draft.slot(other.number()), false));
      }
    }
    store(flagged(slot, active));
  }

  private static GptSlot flagged(GptSlot slot, boolean active) {
    long others = slot.entry().attributes() & ~GptEntry.LEGACY_BOOTABLE;
    return slot.withAttributes(active ? others | GptEntry.LEGACY_BOOTABLE : others);
  }

  @Override
  public Extent extent() {
    return volume.extent();
  }

  @Override
  public int sectorSize() {
    return table.sectorSize();
  }

  @Override
  public long highestValue() {
    return Gpt.MAX_LBA / 2;
  }

  @Override
  public long mostSectors() {
    long arrayStart = table.diskSectors() - 1 - draft.backupArray().sectors();
    long end = hasGrown() ? arrayStart : draft.usable().end();
    return extent().roomBefore(end, table.gptVolumes().stream().map(Gpt.Volume::extent).toList());
  }

  @Override
  public void setStart(long lba) throws IOException {
    place(new Extent(lba, extent().sectors()));
  }

  @Override
  public void setSectors(long count) throws IOException {
    if (count == 0) {
      store(draft.emptySlot());
    } else {
      place(new Extent(extent().start(), count));
    }
  }

  private void place(Extent extent) throws IOException {
    if (extent.end() > draft.usable().end() && hasGrown()) {
      draft.endAt(table.diskSectors());
    }
    if (draft.backupLba() == table.diskSectors() - 1) {
      ProtectiveMbr.follow(disk, table, table.diskSectors());
    }
    store(slot.withRange(extent.start(), extent.sectors()));
  }

  /** Whether another program has made the image longer, and left the backup behind. */
  private boolean hasGrown() {
    return draft.backupLba() < table.diskSectors() - 1;
  }

  private void store(GptSlot changed) throws IOException {
    if (!draft.fits(table.diskSectors())) {
      throw new TableException(
          "the GPT's backup has no place on the disk, as when an image was cut; write min or a"
              + " size to image-size first");
    }
    draft.put(volume.number(), changed);
    GptRules rules = new GptRules(table, draft);
    Optional<String> objection =
        (changed.isUsed() ? rules.objectionTo(volume.number()) : Optional.<String>empty())
            .or(rules::objectionToTables);
    if (objection.isPresent()) {
      throw new TableException("with that value, " + objection.get());
    }
    draft.write(disk);
  }
}
