package mbrfs.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import mbrfs.check.Findings;
import mbrfs.codec.Entry;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.table.EbrChain;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** Searches a disk, and decides which kind of table to propose. It never changes the disk. */
public final class Scan {
  /**
   * @param script only comments where there is nothing safe to write
   * @param warnings those of its comments that must not be missed
   */
  public record Result(String script, List<String> warnings) {}

  private final TolerantDisk disk;
  private final PartitionTable table;
  private final Traces traces;
  private final boolean deep;
  private final long mib;
  private final Report report = new Report();

  /** The file systems that the script must not write into. */
  private final List<Extent> volumes = new ArrayList<>();

  /** What starts in sector 0, where no table has a partition. */
  private Optional<Find> bare = Optional.empty();

  private Scan(TolerantDisk disk, boolean deep, LongConsumer progress) throws IOException {
    this.disk = disk;
    this.deep = deep;
    this.mib = (1L << 20) / disk.sectorSize();
    this.table = PartitionTable.read(disk);
    this.traces = Search.run(disk, table, deep, progress);
  }

  /** {@code progress} hears which byte the search has reached. */
  public static Result of(Disk disk, boolean deep, LongConsumer progress) throws IOException {
    Scan scan = new Scan(new TolerantDisk(disk), deep, progress);
    scan.run();
    scan.disk.complaint().ifPresent(scan.report::warn);
    return scan.report.result();
  }

  private void run() throws IOException {
    if (traces.isFull()) {
      report.warn("only the first " + Traces.MAX + " finds count, so a partition may be missing");
    }
    if (hasOtherSectorSize()) {
      return;
    }
    boolean goesByMbr = !table.hasProtectiveEntry() && !table.partitions().isEmpty();
    Optional<GptPlan> gpt =
        goesByMbr ? Optional.empty() : GptPlan.surviving(disk, traces.gptHeaders());
    if (gpt.isPresent() && !isStale(gpt.get())) {
      withGpt(gpt.get(), keptIn(gpt.get()));
    } else if (table.hasProtectiveEntry() && table.mbr().isSigned()) {
      report.note("Both copies of the GPT are gone, and with them its names and PARTUUIDs.");
      withGpt(GptPlan.blank(disk), keptInMbr());
    } else {
      withMbr();
    }
  }

  /** A script in the wrong unit would replace a table that is only misread. */
  private boolean hasOtherSectorSize() throws IOException {
    int size = traces.gptSectorSize();
    boolean confirmed =
        table.dosPartitions().stream().anyMatch(p -> traces.findAt(p.start()).isPresent());
    if (size != disk.sectorSize() && !confirmed) {
      report.warn("the disk has a GPT for other sectors; scan it with --sector-size " + size);
      return true;
    }
    boolean agrees = false;
    for (Find find : traces.finds()) {
      int own = find.volume().content().bpb().map(bpb -> bpb.bytesPerSector()).orElse(0);
      agrees |= find.knowsStart() && own == disk.sectorSize();
      size = find.knowsStart() ? own : size;
    }
    if (!confirmed && !agrees && !table.dosPartitions().isEmpty() && !traces.finds().isEmpty()) {
      Optional<String> misread =
          Findings.of(disk).all().stream()
              .filter(finding -> finding.code().equals("sector-size"))
              .map(finding -> finding.message())
              .findFirst();
      misread.ifPresent(report::warn);
      return misread.isPresent();
    }
    if (!confirmed && !agrees && size != disk.sectorSize()) {
      report.warn(
          "a boot sector counts other sectors; if the disk does, use --sector-size " + size);
    }
    return false;
  }

  private boolean isLoneBackup(GptPlan gpt) {
    return gpt.isBackup() && !table.hasProtectiveEntry();
  }

  private boolean isStale(GptPlan gpt) throws IOException {
    if (!isLoneBackup(gpt)) {
      return false;
    }
    List<Candidate> kept = keptIn(gpt);
    List<Find> found = new Ranking(disk, traces.finds(), Set.of()).chosen();
    if (gpt.isContradictedBy(found)) {
      report.warn(
          ("the file systems do not fit " + gpt.source() + ", so it is commented out;")
              + " that it is the older is a guess");
    } else if (gpt.isSplitBy(found, mib)) {
      report.warn(
          (gpt.source() + " has one partition where file systems adjoin, and that it is older")
              + " than they are is a guess; if not, use the commented table");
    } else {
      for (Find find : found) {
        if (find.looksLikePartition(mib) && gpt.disagreesWith(find)) {
          report.warnOfGuess(gpt.source(), find.mention());
        }
      }
      return false;
    }
    report.withhold(gpt.of(kept));
    return true;
  }

  private List<Candidate> keptIn(GptPlan gpt) throws IOException {
    List<Candidate> kept = new ArrayList<>();
    for (Gpt.Volume volume : gpt.volumes()) {
      Entry entry = Entry.EMPTY.withType(PartitionType.LINUX);
      kept.add(kept(volume.number(), volume.extent(), entry, 0, gpt.source()));
    }
    return kept;
  }

  private List<Candidate> keptInMbr() throws IOException {
    List<Candidate> kept = new ArrayList<>();
    for (Partition p : table.partitions()) {
      if (!p.entry().holdsOthers()) {
        kept.add(kept(p.number(), p.extent(), p.entry(), p.tableLba(), "the table"));
      }
    }
    return kept;
  }

  private Candidate kept(int number, Extent extent, Entry entry, long ebr, String source)
      throws IOException {
    traces.tryStart(extent.start() * disk.sectorSize());
    Optional<Find> find = traces.findAt(extent.start());
    String evidence =
        find.map(Find::description).orElse("no known file system")
            + ("; in " + source)
            + find.filter(found -> !extent.contains(found.extent()))
                .map(found -> "; the file system has " + found.extent().sectors() + " sectors")
                .orElse("");
    return new Candidate(number, extent, entry.type(), entry.isActive(), ebr, find, evidence);
  }

  /** A table that survives in {@code tableSectors} keeps them, whatever had them before. */
  private List<Find> choose(List<Candidate> kept, List<Extent> tableSectors) throws IOException {
    Ranking ranking =
        new Ranking(
            disk, traces.finds(), kept.stream().map(Candidate::start).collect(Collectors.toSet()));
    for (Defeat defeat : ranking.defeats()) {
      if (defeat.kind() == Defeat.Kind.CONTENT) {
        report.content(defeat.loser(), defeat.winner());
      } else {
        report.leaveOut(
            Candidate.of(defeat.loser()), defeat.winner().mention() + " " + defeat.reason());
      }
    }
    warnOfGuesses(ranking.defeats(), kept);
    for (Defeat excuse : ranking.overruled()) {
      report.warn(
          (excuse.loser().mention() + " may be only an image file in " + excuse.winner().mention())
              + ", which is left out; that it is a partition is a guess");
    }
    for (Find find : ranking.chosen()) {
      // An ISO leaves its first 32 KiB to tables.
      boolean isIso = find.volume().content().family() == FileSystem.Family.ISO;
      long first = isIso && find.start() == 0 ? 0x8000 / disk.sectorSize() : 0;
      volumes.addAll(find.extent().from(first).without(tableSectors));
      if (find.start() == 0 && kept.isEmpty()) {
        bare = Optional.of(find).filter(found -> !found.byBackup());
        report.note("Not a partition, since it starts in sector 0: " + find.description() + ".");
      }
    }
    return ranking.chosen();
  }

  /** Once for each winner. A loser that the table has no room for is no alternative. */
  private void warnOfGuesses(List<Defeat> defeats, List<Candidate> kept) {
    Map<String, List<Find>> losers = new LinkedHashMap<>();
    for (Defeat defeat : defeats) {
      Find loser = defeat.loser();
      if (defeat.kind() == Defeat.Kind.GUESS
          && kept.stream().noneMatch(other -> other.extent().overlaps(loser.extent()))) {
        losers.computeIfAbsent(defeat.winner().mention(), key -> new ArrayList<>()).add(loser);
      }
    }
    losers.forEach(
        (winner, others) ->
            report.warnOfGuess(
                winner,
                others.get(0).mention()
                    + (others.size() > 1 ? " and " + (others.size() - 1) + " more" : "")));
  }

  private void withGpt(GptPlan gpt, List<Candidate> kept) throws IOException {
    Candidates candidates = new Candidates(kept, choose(kept, gpt.backupSectors()), report, mib);
    Extent usable = gpt.usable();
    long end = Math.min(usable.end(), disk.sectors());
    List<Candidate> settled =
        new Sizes(disk, end, List.of(), report)
            .settle(candidates.all(), one -> !one.isLost() && isLoneBackup(gpt));
    List<Candidate> all = new ArrayList<>(kept);
    for (Candidate lost : settled.stream().filter(Candidate::isLost).toList()) {
      if (!usable.contains(lost.extent())) {
        report.drop(lost, "the GPT allows partitions only in " + usable);
      } else if (all.size() >= gpt.length()) {
        report.drop(lost, "the GPT is full");
      } else {
        all.add(lost);
      }
    }
    if (gpt.madeForSectors() > disk.sectors() && gpt.madeForSectors() < 1L << 50) {
      report.warn(
          "the image is shorter than its GPT says; get a whole copy, or write "
              + (gpt.madeForSectors() * disk.sectorSize() + " to image-size and scan again"));
    }
    finish(gpt.of(all), all, table.governingGpt().isPresent() && !gpt.isBackup());
  }

  private void withMbr() throws IOException {
    if (table.chain().breaks().stream().anyMatch(b -> b.problem() == EbrChain.Problem.PAST_END)) {
      report.warn("the EBR chain leads past the end of the image, and this script ends it earlier");
    }
    List<Candidate> kept = keptInMbr();
    List<Find> chosen = choose(kept, List.of());
    Candidates candidates = new Candidates(kept, chosen, report, mib);
    candidates.adopt(traces.ebrs(), chosen, disk.sectors());
    DosPlan dos = new DosPlan(disk, table, candidates.ebrs(), volumes);
    List<Long> stops = new ArrayList<>(dos.stops());
    candidates.ebrs().forEach(ebr -> stops.add(ebr.lba()));
    List<Candidate> all =
        new Sizes(disk, disk.sectors(), stops, report)
            .settle(candidates.all(), Candidate::isByStrayEbr);
    Optional<Proposal> proposal = dos.of(all);
    if (proposal.isEmpty() && asNewGpt(all)) {
      return;
    }
    if (proposal.isEmpty()) {
      all = new Selection(dos, report).thatFits(all);
      proposal = dos.of(all);
    }
    if (finish(proposal.orElseThrow(), all, true) && table.partitions().isEmpty()) {
      if (!dos.hasDiskId()) {
        report.note("The disk id is gone. For PARTUUID=1234abcd-02, add label-id: 0x1234abcd.");
      }
      if (all.stream().noneMatch(Candidate::active)) {
        report.note("No partition is active. If one was, add \", bootable\" to its line.");
      }
    }
  }

  /** Only where no table is given up for it, and all of its sectors are zeros now. */
  private boolean asNewGpt(List<Candidate> all) throws IOException {
    GptPlan gpt = GptPlan.blank(disk);
    Extent usable = gpt.usable();
    if (!table.partitions().isEmpty()
        || all.size() > gpt.length()
        || !all.stream().allMatch(candidate -> usable.contains(candidate.extent()))) {
      return false;
    }
    for (Extent own : new Extent(1, disk.sectors() - 1).without(List.of(usable))) {
      for (long lba = own.start(); lba < own.end(); lba++) {
        if (!disk.isBlank(lba)) {
          return false;
        }
      }
    }
    report.warn("an MBR cannot hold these partitions, so this is a new GPT, with new PARTUUIDs");
    finish(gpt.of(all), all, false);
    return true;
  }

  /** Returns whether there is a script to write. */
  private boolean finish(Proposal proposal, List<Candidate> all, boolean keepsTable)
      throws IOException {
    String further = deep ? "" : "; --deep looks at every sector";
    if (all.isEmpty()) {
      report.warn(
          "found no partition to add, so this script changes nothing"
              + bare.map(find -> "; the image is a bare " + find.volume().content().description())
                  .map(what -> what + ", which starts in sector 0 and needs no table")
                  .orElse(further));
      return false;
    }
    Optional<String> objection = Rehearsal.objection(disk, table, proposal, volumes);
    if (objection.isPresent()) {
      report.warn("the table is commented out, so this script changes nothing: " + objection.get());
      report.withhold(proposal);
      return false;
    }
    report.note(
        keepsTable && all.stream().noneMatch(Candidate::isLost)
            ? "Nothing is added to the table" + further + "."
            : "Read this, then write it with: mbrfs write IMAGE table < FILE");
    report.propose(proposal);
    return true;
  }
}
