package mbrfs.boot;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import mbrfs.boot.debug.Breakpoints;
import mbrfs.boot.debug.DebugException;
import mbrfs.boot.debug.Symbols;
import mbrfs.codec.Printable;
import mbrfs.pc.Budget;
import mbrfs.pc.Key;
import org.jspecify.annotations.Nullable;

/** What to do in a run, and what to expect of it. Immutable. */
public final class BootOptions {
  /** Where to stop early. */
  enum Until {
    HANDOFF,
    PROTECTED_MODE,
    END
  }

  /** What the image is to the firmware. */
  enum Media {
    DISK,
    FLOPPY
  }

  /** What makes the verdict {@code fail}, besides the outcome. */
  public enum FailOn {
    ERROR,
    WARNING
  }

  /** The kind of display adapter. */
  enum Video {
    VGA,
    VBE
  }

  /** Which kinds of firmware the matrix has. */
  enum Rows {
    USUAL,
    ALL
  }

  private static final Budget DEFAULT_BUDGET = new Budget(300_000_000, 4_000_000_000L);
  private static final long MAX_INSTRUCTIONS = 100_000_000_000L;

  public static final BootOptions DEFAULTS = new BootOptions();

  private Until until = Until.END;
  private List<Key> keys = List.of();
  private Optional<Boolean> typeAhead = Optional.empty();
  private Profile firmware = Profile.DEFAULT;
  private List<Integer> order = List.of();
  private Media media = Media.DISK;
  private Optional<Outcome> expect = Optional.empty();
  private List<String> expectedTexts = List.of();
  private Budget budget = DEFAULT_BUDGET;
  private boolean trace;
  private boolean commit;
  private Optional<FailOn> failOn = Optional.empty();
  private Video video = Video.VGA;
  private Rows matrix = Rows.USUAL;
  private List<String> breakpoints = List.of();
  private Symbols symbols = Symbols.NONE;

  private BootOptions() {}

  /** Parses what is written to emulate-boot: words apart by blanks or lines, perhaps in quotes. */
  public static BootOptions parse(String text) throws BootOptionException {
    return parse(OptionValues.words(text));
  }

  /** Parses words of the form KEY=VALUE. Of two with the same key, the later one counts. */
  public static BootOptions parse(List<String> words) throws BootOptionException {
    BootOptions options = new BootOptions();
    for (String word : words) {
      int equals = word.indexOf('=');
      if (equals > 0) {
        options.set(word.substring(0, equals), word.substring(equals + 1));
      } else if (!word.equalsIgnoreCase("run") && !word.equals("1")) {
        throw new BootOptionException(
            Printable.quoted(word)
                + " is not a boot option; write KEY=VALUE with no blanks around the =, and quote a"
                + " value that has blanks");
      }
    }
    return options;
  }

  private void set(String name, String value) throws BootOptionException {
    String option = name.toLowerCase(Locale.ROOT).replace('_', '-');
    switch (option) {
      case "until" -> until = Labels.parse(option, value, Until.values());
      case "keys" -> keys = OptionValues.keys(value);
      case "type-ahead" -> typeAhead = Optional.of(OptionValues.flag(option, value));
      case "firmware" -> firmware = Labels.parse(option, value, Profile.values());
      case "order" -> order = OptionValues.drives(value);
      case "media" -> media = Labels.parse(option, value, Media.values());
      case "expect" -> expect = Optional.of(Labels.parse(option, value, Outcome.values()));
      case "expect-text" -> expectedTexts = OptionValues.withText(expectedTexts, value);
      case "max-instructions" -> {
        long count = OptionValues.count(option, value, MAX_INSTRUCTIONS);
        budget = new Budget(count, count);
      }
      case "trace" -> trace = OptionValues.flag(option, value);
      case "commit" -> commit = OptionValues.flag(option, value);
      default -> setRest(option, name, value);
    }
  }

  private void setRest(String option, String name, String value) throws BootOptionException {
    switch (option) {
      case "break" -> breakpoints = OptionValues.withBreakpoint(breakpoints, value);
      case "fail-on" -> failOn = Optional.of(Labels.parse(option, value, FailOn.values()));
      case "video" -> video = Labels.parse(option, value, Video.values());
      case "matrix" -> matrix = Labels.parse(option, value, Rows.values());
      default ->
          throw new BootOptionException(
              "there is no boot option "
                  + Printable.quoted(name)
                  + "; use until, keys, type-ahead, firmware, order, media, expect, expect-text,"
                  + " fail-on, break, video, matrix, max-instructions, trace or commit");
    }
  }

  /** Whether the guest's writes to the image are to be kept. */
  public boolean commit() {
    return commit;
  }

  public BootOptions withoutCommit() {
    BootOptions copy = with(firmware, trace);
    copy.commit = false;
    return copy;
  }

  /** Whether they ask for the matrix with every kind of firmware. */
  public boolean widensMatrix() {
    return matrix == Rows.ALL;
  }

  /** Throws if a breakpoint is neither an address nor among the symbols. */
  public BootOptions withSymbols(Symbols newSymbols) throws BootOptionException {
    try {
      Breakpoints.check(breakpoints, newSymbols);
    } catch (DebugException e) {
      throw BootOptionException.of(e);
    }
    return withPlaced(newSymbols);
  }

  /** With the same symbols, as a run has found them to lie. */
  BootOptions withPlaced(Symbols placed) {
    BootOptions copy = with(firmware, trace);
    copy.symbols = placed;
    return copy;
  }

  /** For a short run that only shows where the symbols lie. */
  BootOptions forSurvey(long instructions) {
    BootOptions copy = with(firmware, false);
    copy.breakpoints = List.of();
    copy.budget = new Budget(instructions, instructions);
    return copy;
  }

  BootOptions with(Profile newFirmware, boolean newTrace) {
    BootOptions copy = new BootOptions();
    copy.until = until;
    copy.keys = keys;
    copy.typeAhead = typeAhead;
    copy.firmware = newFirmware;
    copy.order = order;
    copy.media = media;
    copy.expect = expect;
    copy.expectedTexts = expectedTexts;
    copy.budget = budget;
    copy.trace = newTrace;
    copy.commit = commit;
    copy.failOn = failOn;
    copy.video = video;
    copy.matrix = matrix;
    copy.breakpoints = breakpoints;
    copy.symbols = symbols;
    return copy;
  }

  Until until() {
    return until;
  }

  List<Key> keys() {
    return keys;
  }

  /** Empty for trying without, and then with if the code only looked. */
  Optional<Boolean> typeAhead() {
    return typeAhead;
  }

  Profile firmware() {
    return firmware;
  }

  /** Empty for all drives in turn. */
  List<Integer> order() {
    return order;
  }

  Media media() {
    return media;
  }

  Optional<Outcome> expect() {
    return expect;
  }

  List<String> expectedTexts() {
    return expectedTexts;
  }

  Budget budget() {
    return budget;
  }

  boolean trace() {
    return trace;
  }

  public Optional<FailOn> failOn() {
    return failOn;
  }

  Video video() {
    return video;
  }

  Rows matrix() {
    return matrix;
  }

  List<String> breakpoints() {
    return breakpoints;
  }

  Symbols symbols() {
    return symbols;
  }

  private List<Object> values() {
    return List.of(
        until,
        keys,
        typeAhead,
        firmware,
        order,
        media,
        expect,
        expectedTexts,
        budget,
        trace,
        commit,
        failOn,
        video,
        matrix,
        breakpoints,
        symbols);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BootOptions that && values().equals(that.values());
  }

  @Override
  public int hashCode() {
    return values().hashCode();
  }

  @Override
  public String toString() {
    return values().toString();
  }
}
