package mbrfs.check;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import mbrfs.check.Finding.Severity;
import mbrfs.codec.Json;
import mbrfs.disk.Disk;
import mbrfs.table.Extent;

/** All that the checks say of one disk, gravest first. Checking never changes the disk. */
public final class Findings {
  /** Every code that a finding can have. */
  public static final List<String> CODES =
      List.of(
          """
          no-signature no-partitions no-active multiple-active bad-flag overlap covers-table past-end
          fs-too-large chs-mismatch misaligned ebr-loop ebr-broken superfloppy gpt hybrid-gpt gpt-damaged
          gpt-size sector-size foreign-label no-bootstrap vbr-no-signature type-mismatch journal-dirty
          read-only-mark hidden-sectors fat-clusters leftover-signature loader-covered loader-cut
          lost-partition root-missing boot-file-missing esp-no-loader\
          """
              .split("\\s+"));

  private final List<Finding> findings = new ArrayList<>();
  private final Map<Finding, Remedy> remedies = new HashMap<>();
  private final List<Extent> lost = new ArrayList<>();

  private Findings() {}

  public static Findings of(Disk disk) throws IOException {
    Findings result = new Findings();
    Survey survey = Survey.of(disk);
    // Where the table is misread, all else that is said of it would only follow from that.
    TableChecks table = new TableChecks(survey, result);
    boolean misread = table.isForeign() || new SectorSize(survey).check(result);
    if (!misread && table.isReal()) {
      table.run();
      new RangeChecks(survey, result).run();
      LoaderChecks loaders = new LoaderChecks(survey, result);
      new GptChecks(survey, result).run(loaders.run());
      new BootChecks(survey, result).run(loaders.sawBoardLoader());
      new ContentChecks(survey, result).run();
      new VolumeChecks(survey, result).run();
      new LeftoverChecks(survey, result).run();
      new SystemChecks(survey, result).run();
    }
    if (!misread) {
      new LostChecks(survey, result).run();
    }
    result.findings.sort(Comparator.comparing(Finding::severity));
    return result;
  }

  /** The sectors that partitions and file systems have, lost ones too. */
  public List<Extent> sectorsInUse(Disk checked) throws IOException {
    List<Extent> used = new ArrayList<>(lost);
    used.addAll(Survey.of(checked).taken());
    return used;
  }

  void noteLost(Extent volume) {
    lost.add(volume);
  }

  void add(Severity severity, String code, String cause, String advice) {
    if (!CODES.contains(code)) {
      throw new IllegalArgumentException(code);
    }
    findings.add(new Finding(severity, code, cause + "; " + advice));
  }

  void add(Severity severity, String code, String cause, String advice, Remedy remedy) {
    add(severity, code, cause, advice);
    remedies.put(findings.get(findings.size() - 1), remedy);
  }

  boolean has(String code) {
    return findings.stream().anyMatch(finding -> finding.code().equals(code));
  }

  /** Empty where there is none, or a choice of several. */
  public Optional<Remedy> remedyOf(Finding finding) {
    return Optional.ofNullable(remedies.get(finding));
  }

  public List<Finding> all() {
    return List.copyOf(findings);
  }

  /** The errors and warnings that an earlier check did not have. */
  public List<Finding> problemsSince(Findings earlier) {
    return findings.stream()
        .filter(finding -> finding.severity() != Severity.NOTE)
        .filter(finding -> !earlier.findings.contains(finding))
        .toList();
  }

  public boolean hasError() {
    return reach(Severity.ERROR);
  }

  /** Whether any is so grave, or graver. */
  public boolean reach(Severity severity) {
    return findings.stream().anyMatch(finding -> finding.severity().compareTo(severity) <= 0);
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    findings.forEach(finding -> text.append(finding.line()).append('\n'));
    return text.toString();
  }

  /** Counts as repairable all that has a remedy, though its rehearsal may fail. */
  public String json() {
    return json(remedies::containsKey);
  }

  public String json(Predicate<Finding> repairable) {
    return Json.document(
        json -> {
          json.writeArrayFieldStart("findings");
          for (Finding finding : findings) {
            json.writeStartObject();
            json.writeStringField("severity", finding.severity().label());
            json.writeStringField("code", finding.code());
            json.writeStringField("message", finding.message());
            json.writeBooleanField("repairable", repairable.test(finding));
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }
}
