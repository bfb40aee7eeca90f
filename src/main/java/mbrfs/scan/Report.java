package mbrfs.scan;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import mbrfs.codec.Printable;
import mbrfs.scan.Proposal.Row;

/** Gathers the output. All text but a proposal's lines goes through {@link #comment}. */
final class Report {
  private static final int MAX_LISTED = 64;
  private static final int WIDTH = 100;

  /** sfdisk would read the rest of a very long line as another one. */
  private static final int MAX_WIDTH = 400;

  private final Set<String> warnings = new LinkedHashSet<>();
  private final List<String> notes = new ArrayList<>();
  private final List<Row> leftOut = new ArrayList<>();
  private final List<String> contents = new ArrayList<>();
  private final StringBuilder table = new StringBuilder();

  /** For what must be known before the script is written. */
  void warn(String message) {
    warnings.add(message);
  }

  void warnOfGuess(String winner, String loser) {
    warn(
        (winner + " overlaps " + loser + ", and which was in use last is a guess;")
            + " look at the files, and use the commented line if it is wrong");
  }

  void note(String sentence) {
    notes.add(sentence);
  }

  void leaveOut(Candidate candidate, String reason) {
    leftOut.add(new Row(candidate.evidence() + ". Left out: " + reason, candidate.dosFields()));
  }

  /** For one that would be a partition if the table had room. */
  void drop(Candidate candidate, String reason) {
    leaveOut(candidate, reason);
    warn("a partition is left out: " + reason);
  }

  /** Another line for a partition that the script has. */
  void offer(Candidate candidate, String condition) {
    leftOut.add(new Row(candidate.evidence() + ". Use this " + condition, candidate.dosFields()));
  }

  void content(Find inner, Find outer) {
    contents.add(
        (inner.volume().content().description() + " at sector " + inner.start())
            + (" lies inside " + outer.mention() + ", and is taken for its content"));
  }

  void propose(Proposal proposal) {
    table.append('\n');
    proposal.headers().forEach(header -> table.append(header).append('\n'));
    for (Row row : proposal.rows()) {
      table.append('\n').append(comment(row.evidence())).append(row.line()).append('\n');
    }
  }

  /** Shows a table that must not be written as it is. */
  void withhold(Proposal proposal) {
    table.append('\n');
    proposal.headers().forEach(header -> table.append(disabled(header)));
    proposal.rows().forEach(row -> table.append(disabled(row)));
  }

  Scan.Result result() {
    StringBuilder text = new StringBuilder();
    warnings.forEach(warning -> text.append(comment("Warning: " + warning)));
    notes.forEach(note -> text.append(comment(note)));
    text.append(table);
    leftOut.stream().limit(MAX_LISTED).forEach(row -> text.append(disabled(row)));
    text.append(contents.isEmpty() ? "" : "\n");
    contents.stream().limit(MAX_LISTED).forEach(line -> text.append(comment(line)));
    int unlisted =
        Math.max(0, leftOut.size() - MAX_LISTED) + Math.max(0, contents.size() - MAX_LISTED);
    text.append(unlisted == 0 ? "" : comment(unlisted + " more like these are not listed"));
    return new Scan.Result(text.toString().stripLeading(), List.copyOf(warnings));
  }

  private static String disabled(Row row) {
    return "\n" + comment(row.evidence()) + disabled(row.line());
  }

  /** Not wrapped, so that taking away the {@code #} gives the line. */
  private static String disabled(String line) {
    return "# " + Printable.of(line) + "\n";
  }

  private static String comment(String text) {
    StringBuilder lines = new StringBuilder();
    String rest = Printable.of(text);
    String lead = "# ";
    while (rest.length() > WIDTH) {
      int blank = rest.lastIndexOf(' ', WIDTH);
      int cut = blank > 0 ? blank : Math.min(rest.length(), MAX_WIDTH);
      lines.append(lead).append(rest, 0, cut).append('\n');
      rest = rest.substring(cut).stripLeading();
      lead = "#   ";
    }
    return lines + (rest.isEmpty() ? "" : lead + rest + "\n");
  }
}
