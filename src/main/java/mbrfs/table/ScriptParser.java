package mbrfs.table;

import static mbrfs.codec.Printable.quoted;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.table.Script.Request;

/** Reads an sfdisk script: comments, headers, and a line for each partition. */
final class ScriptParser {
  private static final Pattern HEADER = Pattern.compile("([a-zA-Z-]+)\\s*:\\s*(.*)");
  private static final Pattern COMMENT = Pattern.compile("(?:^|\\s)#");

  private final int diskSectorSize;
  private final List<Request> requests = new ArrayList<>();
  private int scriptSectorSize;
  private OptionalLong diskId = OptionalLong.empty();
  private OptionalLong grainBytes = OptionalLong.empty();
  private boolean hasLabel;
  private int line;

  private ScriptParser(int diskSectorSize) {
    this.diskSectorSize = diskSectorSize;
    this.scriptSectorSize = diskSectorSize;
  }

  /** Empty where the text asks for no table: it has neither a label line nor a partition. */
  static Optional<Script> parse(String text, int sectorSize) throws TableException {
    ScriptParser parser = new ScriptParser(sectorSize);
    for (String line : text.lines().toList()) {
      parser.accept(line);
    }
    if (parser.hasLabel || !parser.requests.isEmpty()) {
      return Optional.of(new Script(parser.diskId, parser.grainBytes, parser.requests));
    }
    return Optional.empty();
  }

  private void accept(String raw) throws TableException {
    line++;
    Matcher comment = COMMENT.matcher(raw);
    String text = (comment.find() ? raw.substring(0, comment.start()) : raw).strip();
    // Scripts written for sfdisk's prompt end with "write".
    if (text.isEmpty() || text.equals("write")) {
      return;
    }
    Matcher header = HEADER.matcher(text);
    if (header.matches() && (header.group(1).equals("device") || !text.contains("="))) {
      header(header.group(1).toLowerCase(Locale.ROOT), header.group(2));
    } else if (requests.size() == EbrChain.MAX_NUMBER) {
      throw refusal("a table holds at most " + EbrChain.MAX_NUMBER + " partitions");
    } else {
      requests.add(new RequestParser(line, scriptSectorSize, diskSectorSize).parse(text));
    }
  }

  private void header(String name, String value) throws TableException {
    switch (name) {
      case "label" -> {
        require(value, "dos|mbr", "only label: dos can be written; make a GPT with sfdisk");
        hasLabel = true;
      }
      case "label-id" -> {
        require(value, "(0x)?[0-9a-f]{1,8}", "a label-id is up to 8 hex digits, like 0x90ab12cd");
        diskId = OptionalLong.of(Long.parseLong(value.replaceFirst("0[xX]", ""), 16));
      }
      case "unit" -> require(value, "sectors", "the only unit is sectors");
      case "sector-size" -> {
        require(value, "512|1024|2048|4096", "a sector has 512, 1024, 2048 or 4096 bytes");
        scriptSectorSize = Integer.parseInt(value);
      }
      case "grain" -> {
        long bytes = Amount.parse(value).map(Amount::value).orElse(0L);
        if (bytes == 0 || bytes % 512 != 0) {
          throw refusal(quoted(value) + ": a grain is a multiple of 512 bytes, like 1M");
        }
        grainBytes = OptionalLong.of(bytes);
      }
      case "device", "first-lba", "last-lba", "table-length" -> {
        // These mean nothing to an MBR, for sfdisk too.
      }
      default ->
          throw refusal(
              quoted(name) + " is no header; use label, label-id, unit, sector-size or grain");
    }
  }

  private void require(String value, String pattern, String rule) throws TableException {
    if (!value.toLowerCase(Locale.ROOT).matches(pattern)) {
      throw refusal(quoted(value) + ": " + rule);
    }
  }

  private TableException refusal(String message) {
    return TableException.atLine(line, message);
  }
}
