package mbrfs.table;

import static mbrfs.codec.Printable.quoted;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.codec.Guid;
import mbrfs.table.Script.GptHeaders;
import mbrfs.table.Script.Lba;
import mbrfs.table.Script.Request;

/** Reads an sfdisk script: comments, headers, and a line for each partition. */
final class ScriptParser {
  private static final Pattern HEADER = Pattern.compile("([a-zA-Z-]+)\\s*:\\s*(.*)");
  private static final Pattern QUOTE_OR_COMMENT = Pattern.compile("\"[^\"]*\"|((?:^|\\s)#)");
  private static final String DOS_ID = "(0x)?[0-9a-f]{1,8}";

  private final int diskSectorSize;
  private final boolean forGpt;

  /** False while a label may still come, so that a label-id may be of either kind. */
  private final boolean isDecided;

  private final List<Request> requests = new ArrayList<>();
  private int scriptSectorSize;
  private OptionalLong diskId = OptionalLong.empty();
  private Optional<String> diskGuid = Optional.empty();
  private OptionalLong grainBytes = OptionalLong.empty();
  private Optional<Lba> firstLba = Optional.empty();
  private Optional<Lba> lastLba = Optional.empty();
  private OptionalInt length = OptionalInt.empty();
  private int labelLine = 1;
  private int line;

  private ScriptParser(List<String> lines, int diskSectorSize, boolean onGpt) {
    this.diskSectorSize = diskSectorSize;
    this.scriptSectorSize = diskSectorSize;
    Optional<String> label = lines.stream().filter(l -> l.matches("(?i)label\\s*:.*")).findFirst();
    this.forGpt = label.map(found -> found.matches("(?i).*:\\s*gpt")).orElse(onGpt);
    this.isDecided = label.isPresent() || lines.stream().anyMatch(ScriptParser::isPartition);
  }

  /**
   * Empty where the text asks for no table: it has neither a label line nor a partition.
   *
   * @param onGpt whether a script with no label is for a GPT
   */
  static Optional<Script> parse(String text, int sectorSize, boolean onGpt) throws TableException {
    List<String> lines = text.lines().map(ScriptParser::withoutComment).toList();
    ScriptParser parser = new ScriptParser(lines, sectorSize, onGpt);
    for (String line : lines) {
      parser.accept(line);
    }
    return parser.isDecided ? Optional.of(parser.script()) : Optional.empty();
  }

  private Script script() {
    GptHeaders gpt =
        new GptHeaders(labelLine, diskGuid, scaled(firstLba, 0), scaled(lastLba, 1), length);
    return new Script(diskId, grainBytes, Optional.of(gpt).filter(headers -> forGpt), requests);
  }

  /** In the disk's sectors. A dump gives the sector size after these. */
  private Optional<Lba> scaled(Optional<Lba> given, int toEnd) {
    return given.map(
        lba -> {
          long bytes = (lba.value() + toEnd) * scriptSectorSize;
          long inward = toEnd == 0 ? bytes + diskSectorSize - 1 : bytes;
          return new Lba(lba.line(), inward / diskSectorSize - toEnd);
        });
  }

  private static String withoutComment(String raw) {
    Matcher found = QUOTE_OR_COMMENT.matcher(raw);
    while (found.find()) {
      if (found.group(1) != null) {
        return raw.substring(0, found.start()).strip();
      }
    }
    return raw.strip();
  }

  private static boolean isPartition(String text) {
    // Scripts written for sfdisk's prompt end with "write".
    return !text.isEmpty() && !text.equals("write") && !isHeader(text);
  }

  private static boolean isHeader(String text) {
    return HEADER.matcher(text).matches() && (text.startsWith("device") || !text.contains("="));
  }

  private void accept(String text) throws TableException {
    line++;
    Lookalikes.reject(line, text);
    int most = forGpt ? Gpt.MAX_ENTRIES : EbrChain.MAX_NUMBER;
    if (isHeader(text)) {
      String[] parts = text.split("\\s*:\\s*", 2);
      header(parts[0].toLowerCase(Locale.ROOT), parts[1]);
    } else if (isPartition(text)) {
      if (requests.size() == most) {
        throw refusal("a table holds at most " + most + " partitions");
      }
      requests.add(new RequestParser(line, forGpt, scriptSectorSize, diskSectorSize).parse(text));
    }
  }

  private void header(String name, String value) throws TableException {
    switch (name) {
      case "label" -> label(value);
      case "label-id" -> labelId(value);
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
      case "first-lba", "last-lba", "table-length" -> {
        // These mean nothing to an MBR, for sfdisk too.
        if (forGpt) {
          gptHeader(name, value);
        }
      }
      case "device" -> {}
      default ->
          throw refusal(
              quoted(name)
                  + " is no header; use label, label-id, unit, sector-size, grain, first-lba,"
                  + " last-lba or table-length");
    }
  }

  private void label(String value) throws TableException {
    if (value.equalsIgnoreCase("msdos")) {
      throw refusal("msdos is parted's name for an MBR; write label: dos");
    }
    require(value, "dos|mbr|gpt", "only label: dos and label: gpt can be written");
    require(value, forGpt ? "gpt" : "dos|mbr", "an earlier line has the other label; give one");
    labelLine = line;
  }

  private void labelId(String value) throws TableException {
    diskGuid = Guid.parse(value);
    if (forGpt && isDecided && diskGuid.isEmpty()) {
      throw refusal(quoted(value) + ": a GPT's label-id is a GUID, as uuidgen prints one");
    }
    if (diskGuid.isEmpty() || (isDecided && !forGpt)) {
      require(value, DOS_ID, "a label-id is up to 8 hex digits, like 0x90ab12cd");
      diskId = OptionalLong.of(Long.parseLong(value.replaceFirst("0[xX]", ""), 16));
    }
  }

  private void gptHeader(String name, String value) throws TableException {
    require(value, "0|[1-9]\\d{0,14}", name + " is a plain number, with no leading 0");
    long number = Long.parseLong(value);
    if (name.equals("first-lba")) {
      firstLba = Optional.of(new Lba(line, number));
    } else if (name.equals("last-lba")) {
      lastLba = Optional.of(new Lba(line, number));
    } else if (number >= 1 && number <= Gpt.MAX_ENTRIES) {
      length = OptionalInt.of((int) number);
    } else {
      throw refusal(quoted(value) + ": a table has 1 to " + Gpt.MAX_ENTRIES + " entries");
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
