package mbrfs.system;

import java.util.List;
import java.util.Locale;

/** A line of a keyword and its value, as Syslinux and loader entries have them. */
record Setting(String key, String value) {
  /** The key is in lower case. */
  static Setting of(String line) {
    String[] halves = line.strip().split("\\s+", 2);
    return new Setting(halves[0].toLowerCase(Locale.ROOT), halves.length > 1 ? halves[1] : "");
  }

  static List<Setting> allIn(String text) {
    return text.lines().filter(line -> !line.isBlank()).map(Setting::of).toList();
  }

  static List<String> values(List<Setting> settings, String key) {
    return settings.stream().filter(s -> s.key().equals(key)).map(Setting::value).toList();
  }

  /** The one that counts, or empty. */
  static String last(List<Setting> settings, String key) {
    return values(settings, key).stream().reduce("", (first, second) -> second);
  }

  String firstWord() {
    return value.split("\\s+", 2)[0];
  }
}
