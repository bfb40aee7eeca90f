package mbrfs.table;

import static mbrfs.codec.Printable.quoted;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.codec.GptType;
import mbrfs.codec.PartitionType;
import mbrfs.table.Script.GptFields;
import mbrfs.table.Script.Request;

/** Reads one partition line of an sfdisk script, with named fields or as start,size,type,*. */
final class RequestParser {
  private static final Pattern DEVICE = Pattern.compile("[^=]*?(\\d{1,9})\\s*:(?=[^:]*$|[^:]*=)");
  private static final Pattern NAMED_FIELD =
      Pattern.compile("[\\s,;]*([a-zA-Z]+)(?:\\s*=\\s*(\"[^\"]*\"|[^\\s,;]*))?[\\s,;]*");
  private static final Pattern POSITIONAL_FIELD =
      Pattern.compile("(\"[^\"]*\"|[^\\s,;]*)\\s*[,;]?\\s*");

  /** Case matters: E is extended, and e is hex. */
  private static final Map<String, Integer> SHORTCUTS =
      Map.of(
          "L", 0x83, "S", 0x82, "E", 0x05, "Ex", 0x05, "X", 0x85, "U", 0xef, "R", 0xfd, "V", 0x8e);

  private final int line;
  private final boolean forGpt;
  private final int scriptSectorSize;
  private final int diskSectorSize;
  private OptionalInt number = OptionalInt.empty();
  private OptionalLong start = OptionalLong.empty();
  private OptionalLong sectors = OptionalLong.empty();
  private boolean roundable;
  private int type = PartitionType.LINUX;
  private boolean bootable;
  private String gptType = GptType.LINUX;
  private Optional<String> uuid = Optional.empty();
  private String partitionName = "";
  private long attributes;

  RequestParser(int line, boolean forGpt, int scriptSectorSize, int diskSectorSize) {
    this.line = line;
    this.forGpt = forGpt;
    this.scriptSectorSize = scriptSectorSize;
    this.diskSectorSize = diskSectorSize;
  }

  Request parse(String text) throws TableException {
    String fields = text;
    Matcher device = DEVICE.matcher(text);
    if (device.lookingAt()) {
      number = OptionalInt.of(Integer.parseInt(device.group(1)));
      fields = text.substring(device.end()).strip();
    }
    if (fields.contains("=")) {
      readNamed(fields);
    } else {
      readPositional(fields);
    }
    GptFields gpt = new GptFields(gptType, uuid, partitionName, attributes);
    return new Request(line, number, start, sectors, roundable, type, bootable, gpt);
  }

  private void readNamed(String fields) throws TableException {
    Matcher field = NAMED_FIELD.matcher(fields);
    for (int at = 0; at < fields.length(); at = field.end()) {
      if (!field.region(at, fields.length()).lookingAt()) {
        throw notAField(fields.substring(at));
      }
      String name = field.group(1).toLowerCase(Locale.ROOT);
      if (name.equals("bootable") != (field.group(2) == null)) {
        throw notAField(field.group().strip());
      }
      set(name, field.group(2) == null ? "*" : field.group(2));
    }
  }

  private void readPositional(String fields) throws TableException {
    Matcher field = POSITIONAL_FIELD.matcher(fields);
    int at = 0;
    for (String name : new String[] {"start", "size", "type", "bootable"}) {
      if (field.region(at, fields.length()).lookingAt()) {
        set(name, field.group(1));
        at = field.end();
      }
    }
    if (!fields.substring(at).matches("[\\s,;]*")) {
      throw refusal(fields.substring(at), "expected; a line is start,size,type,* and no more");
    }
  }

  private void set(String name, String quotedValue) throws TableException {
    String value = quotedValue.replace("\"", "");
    if (value.length() + 1 == quotedValue.length()) {
      throw refusal(quotedValue, "in a pair of quotes; add the other one");
    }
    if (name.equals("name")) {
      partitionName = GptText.unescaped(value);
    } else if (!value.matches(name.equals("bootable") ? "-?" : "[-+]?")) {
      setGiven(name, value);
    }
  }

  private void setGiven(String name, String value) throws TableException {
    if (forGpt && List.of("type", "id", "uuid", "attrs").contains(name)) {
      setForGpt(name, value);
      return;
    }
    switch (name) {
      case "start" -> start = OptionalLong.of(inSectors(amount(value, name)));
      case "size" -> {
        Amount size = amount(value, name);
        sectors = OptionalLong.of(inSectors(size));
        roundable = size.inBytes();
      }
      case "type", "id" -> type = type(value);
      case "bootable" -> {
        if (!value.equals("*") && !value.equals("+")) {
          throw refusal(value, "a boot flag; write * or -");
        }
        bootable = true;
      }
      case "uuid", "attrs" -> {
        // An MBR has no place for these, and sfdisk passes over them too.
      }
      default -> throw notAField(name);
    }
  }

  private void setForGpt(String name, String value) throws TableException {
    try {
      switch (name) {
        case "uuid" -> uuid = Optional.of(GptText.guid(value));
        case "attrs" -> attributes = GptText.attributes(value);
        default -> gptType = GptText.type(value);
      }
    } catch (TableException e) {
      throw TableException.atLine(line, String.valueOf(e.getMessage()));
    }
  }

  private TableException notAField(String text) {
    String others = forGpt ? ", uuid=, name= or attrs=, with quotes around blanks" : " or bootable";
    return refusal(text, "a field; write start=, size=, type=" + others);
  }

  private Amount amount(String value, String what) throws TableException {
    Optional<Amount> amount = Amount.parse(value);
    if (amount.isEmpty()) {
      throw refusal(value, "a " + what + "; write sectors (2048, no leading 0) or bytes (16M)");
    }
    return amount.get();
  }

  private long inSectors(Amount amount) throws TableException {
    if (amount.inBytes()) {
      return amount.value() / diskSectorSize;
    }
    long bytes = amount.value() * scriptSectorSize;
    if (bytes % diskSectorSize != 0) {
      throw refusal(
          Long.toString(amount.value()),
          "a whole number of this disk's " + diskSectorSize + "-byte sectors; check sector-size");
    }
    return bytes / diskSectorSize;
  }

  private int type(String value) throws TableException {
    Integer shortcut = SHORTCUTS.get(value);
    if (shortcut != null) {
      return shortcut;
    }
    return PartitionType.parse(value)
        .orElseThrow(() -> refusal(value, "a type; write hex (83, c) or a name (linux, fat32)"));
  }

  private TableException refusal(String text, String expectation) {
    return TableException.atLine(line, quoted(text) + " is not " + expectation);
  }
}
