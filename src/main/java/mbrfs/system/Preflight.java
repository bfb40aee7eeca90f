package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What would keep the system on a disk from starting, as far as its files prove it. */
public final class Preflight {
  /** Of each kind. */
  static final int MAX_PROBLEMS = 20;

  /** More than any real disk's menus have. */
  private static final int MAX_ENTRIES = 500;

  private static final int MAX_SYSTEMS = 16;

  private Preflight() {}

  /**
   * Never fails, and ends in bounded time.
   *
   * @param complete whether these are surely all the partitions of the disk
   */
  public static List<Problem> of(List<Part> parts, boolean complete) {
    Inventory inventory = new Inventory(parts, complete);
    List<Fstab> fstabs = new ArrayList<>();
    List<BootEntry> entries = new ArrayList<>();
    GrubSearches searches = new GrubSearches(inventory);
    List<Problem> problems = new ArrayList<>(EspJudge.judge(inventory));
    for (Store store : inventory.where(Store::hasFiles)) {
      Fstab fstab = Fstab.in(store);
      if (!fstab.mounts().isEmpty() && fstabs.size() < MAX_SYSTEMS) {
        fstabs.add(fstab);
      }
      Optional<PiFirmware> firmware = PiFirmware.in(store);
      firmware.map(PiFirmware::entry).ifPresent(entries::add);
      entries.addAll(Loaders.entriesIn(inventory, searches, store, fstab));
      firmware.map(PiFirmware::problems).ifPresent(problems::addAll);
    }
    problems.addAll(searches.problems());
    if (entries.size() <= MAX_ENTRIES && !(entries.isEmpty() && fstabs.isEmpty())) {
      problems.addAll(new RootJudge(inventory, fstabs, entries).judge());
      List<Problem> ofFiles = new ArrayList<>();
      FileJudge files = new FileJudge(ofFiles::add);
      entries.stream().takeWhile(entry -> ofFiles.size() < MAX_PROBLEMS).forEach(files::judge);
      ofFiles.stream().limit(MAX_PROBLEMS).forEach(problems::add);
    }
    return problems.stream().distinct().toList();
  }
}
