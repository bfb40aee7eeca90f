package mbrfs.boot;

import java.util.Locale;
import java.util.StringJoiner;

/** Enum constants as users read and write them: {@code waiting-for-key}. */
final class Labels {
  private Labels() {}

  static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static <E extends Enum<E>> E parse(String option, String value, E[] choices)
      throws BootOptionException {
    StringJoiner labels = new StringJoiner(", ");
    for (E choice : choices) {
      if (of(choice).equalsIgnoreCase(value)) {
        return choice;
      }
      labels.add(of(choice));
    }
    throw BootOptionException.badValue(option, value, "one of " + labels);
  }
}
