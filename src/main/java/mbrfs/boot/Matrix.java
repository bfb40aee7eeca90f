package mbrfs.boot;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Json;

/** The same boot under every firmware, each compared with the default. */
public final class Matrix {
  private record Row(
      Profile firmware, Outcome outcome, Verdict verdict, Optional<String> departure) {}

  private final List<Row> rows = new ArrayList<>();

  Matrix(List<Run> runs) {
    for (Run run : runs) {
      rows.add(
          new Row(
              run.options().firmware(),
              run.outcome(),
              run.verdict(),
              Departure.of(runs.get(0), run)));
    }
  }

  public boolean departs() {
    return rows.stream().anyMatch(row -> row.departure.isPresent());
  }

  /** A line for each firmware. */
  public String text() {
    List<String> lines = new ArrayList<>();
    for (Row row : rows) {
      String comparison = row.departure.map(how -> "departs: " + how).orElse("matches");
      lines.add(
          Words.padded(row.firmware.label(), 10)
              + Words.padded(row.outcome.label(), 17)
              + comparison);
    }
    return Words.file(lines);
  }

  public String json() {
    return Json.document(
        json -> {
          json.writeBooleanField("departs", departs());
          json.writeArrayFieldStart("firmware");
          for (Row row : rows) {
            json.writeStartObject();
            json.writeStringField("name", row.firmware.label());
            json.writeStringField("outcome", row.outcome.label());
            json.writeStringField("verdict", row.verdict.label());
            json.writeBooleanField("matches", row.departure.isEmpty());
            json.writeStringField("departure", row.departure.orElse(null));
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }
}
