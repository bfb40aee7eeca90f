package mbrfs.pc;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A key of a US keyboard, as it is pressed.
 *
 * @param modifier the scan code of the Shift, Ctrl or Alt key that is held with it, or 0
 */
public record Key(int scanCode, int modifier) {
  public static final int SHIFT = 0x2a;
  public static final int CTRL = 0x1d;
  public static final int ALT = 0x38;
  public static final int RELEASED = 0x80;

  /** The character of each scan code. */
  private static final String PLAIN =
      "\0\0331234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0\0\0 ";

  private static final String SHIFTED =
      "\0\033!@#$%^&*()_+\b\0QWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0\0\0 ";

  /** The names of the keys from scan code 47h on. */
  private static final List<String> CURSOR_KEYS =
      List.of(
          "home", "up", "pgup", "", "left", "", "right", "", "end", "down", "pgdn", "ins", "del");

  /** Their codes with Ctrl, and those of the keypad's keys between them. */
  private static final int[] CTRL_CURSOR_CODES = {
    0x77, 0x8d, 0x84, 0x8e, 0x73, 0x8f, 0x74, 0x90, 0x75, 0x91, 0x76, 0x92, 0x93
  };

  private static final int TAB = 0x0f;
  private static final int SPACE = 0x39;
  private static final int HOME = 0x47;
  private static final int F1 = 0x3b;
  private static final int F11 = 0x57;
  private static final int EXTENDED_PREFIX = 0xe0;

  public static Optional<Key> typing(char character) {
    if (character > 0 && PLAIN.indexOf(character) >= 0) {
      return Optional.of(new Key(PLAIN.indexOf(character), 0));
    }
    int code = SHIFTED.indexOf(character);
    return code > 0 ? Optional.of(new Key(code, SHIFT)) : Optional.empty();
  }

  /** The key for a lower-case name such as {@code enter}, {@code f1} or {@code ctrl-x}. */
  public static Optional<Key> named(String name) {
    String[] parts = name.split("[-+]", 2);
    int modifier = Map.of("shift", SHIFT, "ctrl", CTRL, "alt", ALT).getOrDefault(parts[0], 0);
    if (modifier == 0) {
      return unmodified(name);
    }
    if (parts.length == 1) {
      return Optional.of(new Key(modifier, 0));
    }
    Optional<Key> key = parts[1].length() == 1 ? typing(parts[1].charAt(0)) : unmodified(parts[1]);
    return key.map(plain -> new Key(plain.scanCode, modifier));
  }

  private static Optional<Key> unmodified(String name) {
    return switch (name) {
      case "enter", "return", "ret" -> typing('\r');
      case "esc", "escape" -> typing('\033');
      case "tab" -> typing('\t');
      case "space" -> typing(' ');
      case "backspace" -> typing('\b');
      case "lt" -> typing('<');
      case "gt" -> typing('>');
      case "pageup" -> unmodified("pgup");
      case "pagedown" -> unmodified("pgdn");
      case "insert" -> unmodified("ins");
      case "delete" -> unmodified("del");
      default -> withoutCharacter(name);
    };
  }

  private static Optional<Key> withoutCharacter(String name) {
    if (name.matches("f([1-9]|1[012])")) {
      int number = Integer.parseInt(name.substring(1));
      return Optional.of(new Key(number <= 10 ? F1 + number - 1 : F11 + number - 11, 0));
    }
    int index = name.isEmpty() ? -1 : CURSOR_KEYS.indexOf(name);
    return index < 0 ? Optional.empty() : Optional.of(new Key(HOME + index, 0));
  }

  /** Whether it is Shift, Ctrl or Alt alone. */
  public boolean isModifier() {
    return scanCode == SHIFT || scanCode == CTRL || scanCode == ALT;
  }

  /** Its character, or 0. */
  public int character() {
    if (scanCode >= PLAIN.length() || modifier == ALT && scanCode != SPACE) {
      return 0;
    }
    char character = (modifier == SHIFT ? SHIFTED : PLAIN).charAt(scanCode);
    return modifier == CTRL ? control(character) : character;
  }

  private static int control(char character) {
    return switch (character) {
      case '\033', ' ' -> character;
      case '\b' -> 0x7f;
      case '\r' -> '\n';
      case '6' -> 0x1e;
      case '-' -> 0x1f;
      case '`' -> 0;
      default -> character >= '@' ? character & 0x1f : 0;
    };
  }

  /** The word that the BIOS keeps in its buffer, or 0 where it keeps none. */
  public int biosCode() {
    if (scanCode >= F11) {
      return scanCode - F11 + 0x85 + 2 * modifierRank() << 8;
    }
    if (isCursorKey()) {
      int code = modifier == CTRL ? CTRL_CURSOR_CODES[scanCode - HOME] : scanCode;
      return modifier == ALT ? scanCode + 0x50 << 8 : code << 8 | EXTENDED_PREFIX;
    }
    if (scanCode >= F1) {
      return scanCode + (modifier == 0 ? 0 : 15 + 10 * modifierRank()) << 8;
    }
    return typewriterCode();
  }

  private int typewriterCode() {
    if (scanCode == TAB && modifierRank() >= 2) {
      return modifier == CTRL ? 0x9400 : 0xa500;
    }
    if (modifier == ALT && scanCode >= 2 && scanCode <= 13) {
      return scanCode + 0x76 << 8;
    }
    // Ctrl-2 is the NUL character.
    boolean dead = modifier == CTRL && character() == 0 && scanCode != 3;
    return dead ? 0 : scanCode << 8 | character();
  }

  private int modifierRank() {
    return List.of(0, SHIFT, CTRL, ALT).indexOf(modifier);
  }

  boolean isFunctionKey() {
    return scanCode >= F1 && scanCode < F1 + 10 || scanCode >= F11;
  }

  private boolean isCursorKey() {
    return scanCode >= HOME && scanCode < HOME + CURSOR_KEYS.size();
  }

  /** What the keyboard sends for pressing it. */
  List<Integer> pressCodes() {
    List<Integer> codes = new ArrayList<>(modifier == 0 ? List.of() : List.of(modifier));
    codes.addAll(isCursorKey() ? List.of(EXTENDED_PREFIX, scanCode) : List.of(scanCode));
    return codes;
  }

  List<Integer> releaseCodes() {
    List<Integer> codes = new ArrayList<>(isCursorKey() ? List.of(EXTENDED_PREFIX) : List.of());
    codes.add(scanCode | RELEASED);
    codes.addAll(modifier == 0 ? List.of() : List.of(modifier | RELEASED));
    return codes;
  }

  /** What a terminal on the serial port sends for it. */
  String terminalCodes() {
    return switch (scanCode - HOME) {
      case 1 -> "\033[A";
      case 9 -> "\033[B";
      case 6 -> "\033[C";
      case 4 -> "\033[D";
      default -> character() == 0 ? "" : String.valueOf((char) character());
    };
  }
}
