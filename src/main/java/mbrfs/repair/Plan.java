package mbrfs.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import mbrfs.check.Finding;
import mbrfs.check.Findings;
import mbrfs.check.Remedy;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.table.TableException;

/** What can be mended on a disk, found by doing it on an overlay, one finding after the other. */
public final class Plan {
  /** Bounds the work on a table of noise. A second repair goes on from there. */
  private static final int MAX_REHEARSALS = 300;

  private final Predicate<String> codes;
  private final Findings first;
  private final List<Step> steps = new ArrayList<>();
  private final Map<Finding, String> objections = new HashMap<>();
  private Disk disk;
  private Findings findings;

  private Plan(Disk disk, Predicate<String> codes) throws IOException {
    this.codes = codes;
    this.disk = disk;
    this.first = Findings.of(disk);
    this.findings = first;
  }

  /** Never writes to the disk. */
  public static Plan of(Disk disk, Predicate<String> codes) throws IOException {
    Plan plan = new Plan(disk, codes);
    for (int count = 0; count < MAX_REHEARSALS; count++) {
      Optional<Finding> next = plan.next();
      if (next.isEmpty()) {
        break;
      }
      plan.rehearse(next.get(), plan.findings.remedyOf(next.get()).orElseThrow());
    }
    return plan;
  }

  private Optional<Finding> next() {
    return findings.all().stream()
        .filter(finding -> codes.test(finding.code()) && !objections.containsKey(finding))
        .filter(finding -> findings.remedyOf(finding).isPresent())
        .findFirst();
  }

  private void rehearse(Finding finding, Remedy remedy) throws IOException {
    Disk before =
        remedy.leastBytes() > disk.size() ? new Lengthened(disk, remedy.leastBytes()) : disk;
    Overlay trial = new Overlay(before);
    try {
      remedy.edit().applyTo(trial);
    } catch (TableException | Remedy.Unsafe e) {
      objections.put(finding, "cannot " + remedy.action() + ": " + e.getMessage());
      return;
    }
    List<Patch> patches = trial.changes();
    Findings after = Findings.of(trial);
    Optional<String> objection =
        Trespass.by(patches, remedy, before, findings.sectorsInUse(before))
            .map(harmed -> "would change " + harmed)
            .or(() -> shortfall(finding, after));
    if (objection.isPresent()) {
      objections.put(finding, "to " + remedy.action() + " " + objection.get());
      return;
    }
    steps.add(new Step(finding, remedy.action(), before.size(), patches, disk.sectorSize()));
    // What stood in the way of another may be gone now.
    objections.clear();
    disk = trial;
    findings = after;
  }

  /** Messages change with the numbers in them, so findings are counted by their codes. */
  private Optional<String> shortfall(Finding finding, Findings after) {
    if (count(after, finding.code()) >= count(findings, finding.code())) {
      return Optional.of("would not be enough");
    }
    return after.problemsSince(findings).stream()
        .filter(added -> problems(after, added) > problems(findings, added))
        .findFirst()
        .map(added -> "would bring another finding: " + added.line());
  }

  private static long count(Findings findings, String code) {
    return findings.all().stream().filter(finding -> finding.code().equals(code)).count();
  }

  /** Those with its code that are as grave as it is, or graver. */
  private static long problems(Findings findings, Finding like) {
    return findings.all().stream()
        .filter(finding -> finding.code().equals(like.code()))
        .filter(finding -> finding.severity().compareTo(like.severity()) <= 0)
        .count();
  }

  /** In the order in which to make them. */
  public List<Step> steps() {
    return List.copyOf(steps);
  }

  public Findings before() {
    return first;
  }

  public Findings after() {
    return findings;
  }

  /** Whether one of the findings from {@link #before} is mended. */
  public boolean mends(Finding finding) {
    return first.remedyOf(finding).isPresent()
        && !findings.all().contains(finding)
        && steps.stream().anyMatch(step -> step.finding().code().equals(finding.code()));
  }

  /** For each error and warning that was asked for and stays, why it does. */
  public List<String> refusals() {
    return findings.all().stream()
        .filter(finding -> codes.test(finding.code()))
        .filter(
            finding ->
                finding.severity() != Finding.Severity.NOTE || objections.containsKey(finding))
        .map(finding -> finding.code() + ": " + objections.getOrDefault(finding, finding.message()))
        .toList();
  }
}
