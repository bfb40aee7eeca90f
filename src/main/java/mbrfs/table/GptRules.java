package mbrfs.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import mbrfs.codec.GptEntry;

/** What an edit must not bring into a GPT. Oddities that it already had may stay or shrink. */
final class GptRules {
  private final PartitionTable before;
  private final GptDraft draft;

  GptRules(PartitionTable before, GptDraft draft) {
    this.before = before;
    this.draft = draft;
  }

  /** What is wrong with an entry of the draft, as a cause and its remedy. */
  Optional<String> objectionTo(int number) {
    Gpt.Volume volume = new Gpt.Volume(number, draft.slot(number).entry());
    for (Gpt.Volume other : others(number)) {
      Extent shared = volume.extent().intersection(other.extent());
      if (shared.sectors() > 0 && !(staysInPlace(volume) && staysInPlace(other))) {
        return Optional.of(
            volume.name() + " overlaps " + other.name() + " in " + shared + "; change its range");
      }
      GptEntry twin = other.entry();
      if (twin.guid().equals(volume.entry().guid()) && !(keepsId(volume) && keepsId(other))) {
        return Optional.of(
            volume.name() + " has the uuid of " + other.name() + "; give each its own");
      }
    }
    return outside(volume).or(() -> overTable(volume.name(), volume.extent()));
  }

  /** The same, for the places of the GPT's own sectors. They may not come to lie on any data. */
  Optional<String> objectionToTables() {
    Stream<Optional<String>> volumes =
        others(0).stream().map(volume -> overTable(volume.name(), volume.extent()));
    Stream<Optional<String>> hybrid =
        before.dosPartitions().stream().map(part -> overTable(part.name(), part.extent()));
    return Stream.concat(volumes, hybrid).flatMap(Optional::stream).findFirst();
  }

  private Optional<String> outside(Gpt.Volume volume) {
    Extent usable = draft.usable();
    Extent extent = volume.extent();
    if (usable.contains(extent) || (staysInPlace(volume) && !wasUsable(extent))) {
      return Optional.empty();
    }
    String what = volume.name() + " (" + extent + ")";
    return Optional.of(
        extent.start() < usable.start()
            ? (what + " starts before sector " + usable.start())
                + ", the first that the GPT may use; start later, or lower first-lba: in table"
            : (what + " runs past sector " + (usable.end() - 1))
                + ", the last that the GPT may use; make it smaller, or the image larger");
  }

  private boolean wasUsable(Extent extent) {
    return before
        .gpt()
        .flatMap(Gpt::header)
        .filter(old -> extent.start() >= old.firstUsable() && extent.end() - 1 <= old.lastUsable())
        .isPresent();
  }

  /** An ISO's partitions hold its GPT, so only sectors that one of the two gains are disputed. */
  private Optional<String> overTable(String name, Extent extent) {
    boolean isOld = before.partitioned().stream().anyMatch(old -> old.contains(extent));
    for (Extent own : draft.ownSectors()) {
      for (Extent part : own.without(isOld ? before.ownSectors() : List.of())) {
        if (part.overlaps(extent)) {
          return Optional.of(
              (name + " and the GPT itself would both have " + part.intersection(extent))
                  + "; change that partition's range");
        }
      }
    }
    return Optional.empty();
  }

  private List<Gpt.Volume> others(int number) {
    List<Gpt.Volume> others = new ArrayList<>();
    for (int other = 1; other <= draft.length(); other++) {
      if (other != number && draft.slot(other).isUsed()) {
        others.add(new Gpt.Volume(other, draft.slot(other).entry()));
      }
    }
    return others;
  }

  private boolean staysInPlace(Gpt.Volume volume) {
    return old(volume).filter(old -> old.extent().contains(volume.extent())).isPresent();
  }

  private boolean keepsId(Gpt.Volume volume) {
    return old(volume).filter(old -> old.entry().guid().equals(volume.entry().guid())).isPresent();
  }

  private Optional<Gpt.Volume> old(Gpt.Volume volume) {
    return before.gptVolume(volume.number());
  }
}
