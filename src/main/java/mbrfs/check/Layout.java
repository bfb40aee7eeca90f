package mbrfs.check;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import mbrfs.check.Holdings.Holding;
import mbrfs.codec.Entry;
import mbrfs.codec.PartitionType;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;
import mbrfs.table.Gpt;
import mbrfs.table.Partition;
import mbrfs.table.PartitionTable;

/** The disk at a glance: a bar to scale, and a row for each partition and for the rest. */
public final class Layout {
  private static final int BAR_WIDTH = 76;
  private static final char DATA = '=';
  private static final char CONTAINER = '-';
  private static final char FREE = '.';
  private static final char LOOSE = '#';

  /** Smaller gaps are the slack of alignment. */
  private static final long NOTABLE_GAP_BYTES = (1 << 20) + 1;

  private static final int USUAL_ARRAY_BYTES = 16 << 10;
  private static final Holding NOTHING = new Holding("", "");

  /** {@code fill} draws it in the bar, where a later row is drawn over an earlier one. */
  private record Row(
      String name, int number, char fill, Extent extent, String type, Holding holds, String uuid) {
    static Row outside(String name, char fill, Extent extent, String note) {
      return new Row(name, 0, fill, extent, "", new Holding(note, ""), "");
    }
  }

  private final Survey survey;
  private final PartitionTable table;
  private final Holdings holdings;

  private Layout(Survey survey) {
    this.survey = survey;
    this.table = survey.table();
    this.holdings = new Holdings(survey.disk(), table);
  }

  public static String of(Disk disk) throws IOException {
    return new Layout(Survey.of(disk)).text();
  }

  private String text() throws IOException {
    StringBuilder text = new StringBuilder(heading());
    List<Row> mbr = mbrRows();
    List<Row> gpt = survey.hasDeadGpt() ? List.of() : gptRows();
    if (!gpt.isEmpty()) {
      text.append(section(gpt));
    }
    if (gpt.isEmpty() || table.partitions().stream().anyMatch(p -> !p.entry().isProtective())) {
      text.append(section(mbr));
    }
    return text.toString();
  }

  private String heading() {
    String scheme =
        switch (table.kind()) {
          case PARTITIONED ->
              (table.mbr().isSigned() ? "MBR" : "MBR without signature")
                  + (", id " + table.diskId());
          case SUPERFLOPPY -> "none (superfloppy)";
          case NO_TABLE ->
              table.foreignLabel().map(label -> label.title() + ", not read").orElse("none");
        };
    String which = survey.hasDeadGpt() ? "; a leftover GPT, id " : "; GPT, id ";
    String gpt = table.gpt().flatMap(Gpt::header).map(h -> which + h.diskGuid()).orElse("");
    return "Disk:       "
        + (Sizes.human(table.diskBytes()) + ", " + table.diskSectors())
        + (" sectors of " + table.sectorSize() + " bytes\n")
        + ("Table:      " + scheme + gpt + "\n")
        + ("Boot code:  " + survey.bootCode().label + "\n");
  }

  private List<Row> mbrRows() throws IOException {
    List<Row> rows = new ArrayList<>();
    if (table.partitions().isEmpty() && survey.wholeDisk().isPresent()) {
      Extent disk = new Extent(0, table.diskSectors());
      rows.add(new Row("(disk)", 0, DATA, disk, "", holdings.of(disk), ""));
    }
    for (Partition partition : table.partitions()) {
      Entry entry = partition.entry();
      rows.add(
          new Row(
              partition.name() + (entry.isActive() ? " *" : ""),
              entry.isExtended() ? 0 : partition.number(),
              entry.isExtended() ? CONTAINER : DATA,
              partition.extent(),
              PartitionType.hex(entry.type()) + " " + PartitionType.description(entry.type()),
              holds(partition.extent(), entry.holdsOthers()),
              table.partUuid(partition)));
    }
    return rows;
  }

  private List<Row> gptRows() throws IOException {
    List<Row> rows = new ArrayList<>();
    for (Gpt.Volume volume : table.gptVolumes()) {
      String name = volume.entry().name();
      rows.add(
          new Row(
              volume.name() + (volume.entry().isLegacyBootable() ? " *" : ""),
              volume.number(),
              DATA,
              volume.extent(),
              volume.entry().typeDescription() + (name.isEmpty() ? "" : " \"" + name + "\""),
              holds(volume.extent(), false),
              volume.entry().guid()));
    }
    return rows;
  }

  /** The EBRs in an extended partition and the GPT in a protective one are not its data. */
  private Holding holds(Extent extent, boolean holdsOthers) throws IOException {
    Holding found = holdsOthers ? holdings.formatOf(extent).orElse(NOTHING) : holdings.of(extent);
    return extent.end() > table.diskSectors()
        ? new Holding((found.text() + " (cut short)").strip(), found.uuid())
        : found;
  }

  private String section(List<Row> partitions) throws IOException {
    List<Row> rows = new ArrayList<>(partitions);
    Unpartitioned search = new Unpartitioned(survey.disk());
    for (Extent gap : gaps(partitions)) {
      addRows(rows, gap, search.search(gap));
    }
    rows.sort(Comparator.comparingLong(row -> row.extent().start()));
    boolean anyUuid = rows.stream().anyMatch(row -> !row.holds().uuid().isEmpty());
    Columns columns = new Columns("lrrrllll");
    columns.add("File", "Start", "End", "Size", "Type", "Holds", "PARTUUID", anyUuid ? "UUID" : "");
    for (Row row : rows) {
      columns.add(
          row.name(),
          Long.toString(row.extent().start()),
          Long.toString(row.extent().end() - 1),
          Sizes.human(row.extent().sectors() * table.sectorSize()),
          row.type(),
          row.holds().text(),
          row.uuid(),
          row.holds().uuid());
    }
    return "\n["
        + bar(rows.stream().filter(row -> row.fill() != FREE).toList())
        + "]\n\n"
        + columns.text();
  }

  private void addRows(List<Row> rows, Extent gap, Unpartitioned.Found found) {
    for (Unpartitioned.Run run : found.runs()) {
      rows.add(Row.outside("(data)", LOOSE, run.extent(), run.content()));
    }
    for (Extent free : gap.without(found.runs().stream().map(Unpartitioned.Run::extent).toList())) {
      Extent unread = free.intersection(found.unread());
      String note = unread.sectors() == 0 ? "" : "not read from " + unread.start() + " on";
      Extent usable = free.intersection(usable());
      addIfNotable(rows, Row.outside("(free)", FREE, usable, usable.overlaps(unread) ? note : ""));
      for (Extent rest : free.without(List.of(usable()))) {
        String why = rest.overlaps(unread) ? "outside the GPT; " + note : "outside the GPT";
        addIfNotable(rows, Row.outside("(unused)", FREE, rest, why));
      }
    }
  }

  private void addIfNotable(List<Row> rows, Row row) {
    if (row.extent().sectors() * table.sectorSize() >= NOTABLE_GAP_BYTES) {
      rows.add(row);
    }
  }

  /** Where a new partition could lie. */
  private Extent usable() {
    return table
        .governingGpt()
        .filter(gpt -> gpt.firstUsable() >= 0 && gpt.firstUsable() <= gpt.lastUsable())
        .filter(gpt -> gpt.lastUsable() < Long.MAX_VALUE)
        .map(gpt -> new Extent(gpt.firstUsable(), gpt.lastUsable() + 1 - gpt.firstUsable()))
        .orElse(new Extent(0, table.diskSectors()));
  }

  /** Free space inside an extended partition is apart from that outside, as their uses are. */
  private List<Extent> gaps(List<Row> partitions) {
    Extent disk = new Extent(0, table.diskSectors());
    List<Extent> taken = new ArrayList<>(table.ownSectors());
    partitions.stream().filter(row -> row.fill() == DATA).forEach(row -> taken.add(row.extent()));
    // A backup array that was shortened leaves its old entries there.
    table
        .governingGpt()
        .map(
            gpt -> new Extent(usable().end(), Math.max(gpt.lba(), gpt.otherLba()) - usable().end()))
        .filter(
            tail -> tail.sectors() > 0 && tail.sectors() <= USUAL_ARRAY_BYTES / table.sectorSize())
        .ifPresent(taken::add);
    List<Extent> gaps = new ArrayList<>();
    for (Row row : partitions) {
      if (row.fill() == CONTAINER) {
        gaps.addAll(row.extent().intersection(disk).without(taken));
        taken.add(row.extent());
      }
    }
    // The other table of a hybrid may have more partitions.
    taken.addAll(table.partitioned());
    gaps.addAll(disk.without(taken));
    gaps.sort(Comparator.comparingLong(Extent::start));
    return gaps;
  }

  /** Loose data and the largest go first, so that nested and tiny partitions stay in sight. */
  private String bar(List<Row> partitions) {
    char[] bar = String.valueOf(FREE).repeat(BAR_WIDTH).toCharArray();
    List<Row> rows = new ArrayList<>(partitions);
    rows.sort(
        Comparator.comparing((Row row) -> row.fill() != LOOSE)
            .thenComparingLong(row -> -row.extent().sectors()));
    for (Row row : rows) {
      if (row.extent().start() >= table.diskSectors()) {
        continue;
      }
      int from = Math.min(cell(row.extent().start()), BAR_WIDTH - 1);
      int to = Math.max(from + 1, cell(row.extent().end()));
      Arrays.fill(bar, from, to, row.fill());
      String number = row.number() == 0 ? "" : Integer.toString(row.number());
      if (number.length() <= to - from) {
        number.getChars(0, number.length(), bar, from);
      }
    }
    return new String(bar);
  }

  private int cell(long lba) {
    return (int) Math.round(BAR_WIDTH * Math.min(1, (double) lba / table.diskSectors()));
  }
}
