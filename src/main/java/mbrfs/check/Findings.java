package mbrfs.check;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import mbrfs.check.Finding.Severity;
import mbrfs.codec.Json;
import mbrfs.disk.Disk;

/** All that the checks say of one disk, gravest first. Checking never changes the disk. */
public final class Findings {
  private final List<Finding> findings = new ArrayList<>();

  private Findings() {}

  public static Findings of(Disk disk) throws IOException {
    Findings result = new Findings();
    Survey survey = Survey.of(disk);
    new TableChecks(survey, result).run();
    new GptChecks(survey, result).run();
    new BootChecks(survey, result).run();
    new ContentChecks(survey, result).run();
    result.findings.sort(Comparator.comparing(Finding::severity));
    return result;
  }

  void add(Severity severity, String code, String cause, String remedy) {
    findings.add(new Finding(severity, code, cause + "; " + remedy));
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
    return findings.stream().anyMatch(finding -> finding.severity() == Severity.ERROR);
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    findings.forEach(finding -> text.append(finding.line()).append('\n'));
    return text.toString();
  }

  public String json() {
    return Json.document(
        json -> {
          json.writeArrayFieldStart("findings");
          for (Finding finding : findings) {
            json.writeStartObject();
            json.writeStringField("severity", finding.severity().label());
            json.writeStringField("code", finding.code());
            json.writeStringField("message", finding.message());
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }
}
