package mbrfs.table;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiPredicate;
import mbrfs.codec.Bytes;
import mbrfs.codec.GptSlot;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;
import mbrfs.table.GptPlanner.Placement;
import mbrfs.table.Script.GptFields;
import mbrfs.table.Script.GptHeaders;

/**
 * Replaces a disk's table by the GPT of a script. What the script does not give is kept: ids, the
 * place and length of the entry array, and a hybrid's MBR entries.
 */
final class GptScriptWriter {
  private static final int SEARCH_STEP = 1 << 20;

  private final Disk disk;
  private final PartitionTable before;
  private final Script script;
  private final GptHeaders headers;
  private final GptDraft draft;

  /** The entries that were there, by number. */
  private final Map<Integer, GptSlot> old = new HashMap<>();

  GptScriptWriter(Disk disk, PartitionTable before, Script script, GptHeaders headers)
      throws IOException {
    this.disk = disk;
    this.before = before;
    this.script = script;
    this.headers = headers;
    Optional<GptDraft> present = before.hasLiveGpt() ? GptDraft.of(disk, before) : Optional.empty();
    this.draft = present.orElseGet(() -> GptDraft.blank(before));
    if (present.isPresent()) {
      before.gptVolumes().forEach(volume -> old.put(volume.number(), draft.slot(volume.number())));
    }
  }

  void write() throws IOException {
    requireOwnDisk();
    headers.diskGuid().ifPresent(draft::setDiskGuid);
    boolean keepsEnd = keepsEnd();
    draft.setLength(headers.length().orElse(draft.length()));
    long end = keepsEnd ? draft.backupLba() + 1 : before.diskSectors();
    draft.endAt(end);
    setUsable();
    List<Placement> plan = GptPlanner.plan(script, before, draft);
    Map<Integer, GptSlot> forebears = forebears(plan);
    GptRules rules = new GptRules(before, draft);
    for (Placement placement : plan) {
      draft.put(placement.number(), slot(placement, forebears));
      Optional<String> objection = rules.objectionTo(placement.number());
      if (objection.isPresent()) {
        throw placement.request().refusal(objection.get());
      }
    }
    // Without a protective entry, the MBR's partitions are about to go.
    Optional<String> objection = rules.objectionToTables().filter(o -> before.hasProtectiveEntry());
    if (objection.isPresent()) {
      throw TableException.atLine(headers.line(), objection.get());
    }
    draft.write(disk);
    protect(end);
  }

  /**
   * The dump of an image that another tool has grown still has the old last-lba. Moving the backup
   * behind that would lock the new space out for good, and overwrite what was put there.
   */
  private boolean keepsEnd() {
    return before.governingGpt().isPresent()
        && draft.fits(before.diskSectors())
        && draft.usable().end() <= draft.backupArray().start()
        && headers.length().orElse(draft.length()) == draft.length()
        && headers.lastLba().filter(last -> last.value() == draft.usable().end() - 1).isPresent();
  }

  private void requireOwnDisk() throws IOException {
    if (before.hasLiveGpt() && !before.hasProtectiveEntry() && !before.partitions().isEmpty()) {
      throw TableException.atLine(
          headers.line(),
          "this disk goes by its MBR and has a GPT as well, as an ISO does; edit that through the"
              + " gptN files, or write 0 to each partN.sectors first");
    }
    Optional<String> objection = ProtectiveMbr.otherSectorSize(disk, before);
    if (objection.isPresent()) {
      throw TableException.atLine(headers.line(), objection.get());
    }
  }

  private void setUsable() throws IOException {
    long lowest = draft.firstArray().end();
    long highest = draft.backupArray().start() - 1;
    if (!draft.fits(before.diskSectors()) || lowest > highest) {
      throw TableException.atLine(
          headers.line(), "the disk is too small for this GPT; write a larger image-size");
    }
    long first =
        headers.firstLba().isPresent()
            ? headers.firstLba().get().value()
            : usualFirst(lowest, highest);
    long last = headers.lastLba().map(Script.Lba::value).orElse(highest);
    if (first < lowest || first > highest) {
      throw outOfRange("first-lba", headers.firstLba().orElseThrow(), lowest, highest);
    }
    if (last < first || last > highest) {
      throw outOfRange("last-lba", headers.lastLba().orElseThrow(), first, highest);
    }
    draft.setUsable(first, last);
  }

  /** As sfdisk has it, unless the old one guards a boot loader or a partition needs it. */
  private long usualFirst(long lowest, long highest) throws IOException {
    long usual = Math.max(lowest, Math.min(Grid.margin(before), highest));
    long present = draft.usable().start();
    boolean needed = script.requests().stream().anyMatch(r -> r.start().orElse(usual) < usual);
    if (present < lowest || present > highest) {
      return usual;
    }
    return needed || (present > usual && (draft.makesRoom() || guardsData(usual)))
        ? present
        : usual;
  }

  /** A partition that the script puts there is meant to be there. */
  private boolean guardsData(long from) throws IOException {
    long to = draft.usable().start();
    if (script.requests().stream().anyMatch(request -> request.start().orElse(to) < to)) {
      return false;
    }
    int size = disk.sectorSize();
    for (long at = from * size; at < Math.min(to * size, GptDraft.MAX_SEARCH); at += SEARCH_STEP) {
      if (!Bytes.of(disk.read(at, (int) Math.min(SEARCH_STEP, to * size - at))).isZero()) {
        return true;
      }
    }
    return false;
  }

  private static TableException outOfRange(String name, Script.Lba lba, long lowest, long highest) {
    return TableException.atLine(
        lba.line(),
        (name + " is " + lba.value() + ", and on this disk it must be " + lowest + " to " + highest)
            + "; change it, or leave the line out");
  }

  /**
   * The old entry that each new one continues: that with its uuid, else with its start, since the
   * data is there, else with its number. None is continued twice.
   */
  private Map<Integer, GptSlot> forebears(List<Placement> plan) {
    Map<Integer, GptSlot> forebears = new HashMap<>();
    Set<Integer> taken = new HashSet<>();
    BiPredicate<Placement, Integer> byUuid =
        (p, n) -> p.request().gpt().uuid().equals(Optional.of(oldSlot(n).entry().guid()));
    BiPredicate<Placement, Integer> byStart =
        (p, n) -> lacksUuid(p) && p.extent().start() == oldSlot(n).entry().first();
    BiPredicate<Placement, Integer> byNumber = (p, n) -> lacksUuid(p) && p.number() == n;
    for (BiPredicate<Placement, Integer> continues : List.of(byUuid, byStart, byNumber)) {
      for (Placement placement : plan) {
        for (int number : old.keySet()) {
          boolean free = !taken.contains(number) && !forebears.containsKey(placement.number());
          if (free && continues.test(placement, number)) {
            taken.add(number);
            forebears.put(placement.number(), oldSlot(number));
          }
        }
      }
    }
    return forebears;
  }

  private static boolean lacksUuid(Placement placement) {
    return placement.request().gpt().uuid().isEmpty();
  }

  private GptSlot oldSlot(int number) {
    return old.getOrDefault(number, draft.emptySlot());
  }

  private GptSlot slot(Placement placement, Map<Integer, GptSlot> forebears) throws TableException {
    GptFields fields = placement.request().gpt();
    GptSlot slot = forebears.getOrDefault(placement.number(), draft.emptySlot());
    String keptUuid = slot.isUsed() ? slot.entry().guid() : UUID.randomUUID().toString();
    try {
      // A name that is not valid UTF-16 may be written back as it was read.
      slot =
          fields.name().equals(slot.exactName())
              ? slot
              : slot.withName(GptText.name(fields.name()));
    } catch (TableException e) {
      throw placement.request().refusal(String.valueOf(e.getMessage()));
    }
    return slot.withType(fields.type())
        .withGuid(fields.uuid().orElse(keptUuid))
        .withRange(placement.extent().start(), placement.extent().sectors())
        .withAttributes(
            fields.attributes() | (slot.entry().attributes() & GptText.RESERVED_ATTRIBUTES));
  }

  private void protect(long end) throws IOException {
    if (before.hasProtectiveEntry()) {
      TableSectors.write(disk, 0, before.mbr().withSignature(Mbr.BOOT_SIGNATURE));
      if (end == before.diskSectors()) {
        ProtectiveMbr.follow(disk, before, end);
      }
    } else {
      // A label-id replaces the disk's id, of whichever kind that was.
      Mbr mbr = headers.diskGuid().isPresent() ? before.mbr().withDiskId(0) : before.mbr();
      TableSectors.write(disk, 0, ProtectiveMbr.over(mbr, before.diskSectors()));
    }
  }
}
