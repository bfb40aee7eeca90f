package mbrfs.system;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The entry that systemd-boot starts on a computer whose firmware has no choice saved. */
final class LoaderDefault {
  /** A file in loader/entries. */
  record Entry(Location file, List<Setting> settings) {
    String last(String key) {
      return Setting.last(settings, key);
    }

    /** Its name, without the count of tries. */
    String id() {
      return file.name().toLowerCase(Locale.ROOT).replaceFirst("\\+\\d+(-\\d+)?\\.conf$", ".conf");
    }

    boolean hasNoTriesLeft() {
      return file.name().matches("(?i).*\\+0+(-\\d+)?\\.conf");
    }
  }

  private static final Pattern NUMBER = Pattern.compile("\\d{1,19}");

  /** With few stars, so that matching stays quick. */
  private static final Pattern GLOB =
      Pattern.compile("(?=.{0,255}$)(?!(?:[^*]*\\*){4})(?:[-+~.\\w*?]|\\[(?:0-9|a-z|\\w)+])*");

  private static final Comparator<Entry> MENU_ORDER =
      Comparator.comparing(Entry::hasNoTriesLeft)
          .thenComparing(entry -> entry.last("sort-key").isEmpty())
          .thenComparing(entry -> entry.last("sort-key"))
          .thenComparing(entry -> ifKeyed(entry, "machine-id"))
          .thenComparing(entry -> padded(ifKeyed(entry, "version")), Comparator.reverseOrder())
          .thenComparing(entry -> padded(entry.id()), Comparator.reverseOrder());

  private LoaderDefault() {}

  /** Empty without a loader.conf, since GRUB reads such entries too. */
  static Optional<Entry> among(List<Entry> entries, Location base) {
    Optional<String> config = base.resolve("loader/loader.conf").text();
    // Unified kernels are in the menu as well.
    if (config.isEmpty() || !base.resolve("EFI/Linux").children().isEmpty()) {
      return Optional.empty();
    }
    String glob =
        Setting.last(Setting.allIn(config.get()), "default")
            .toLowerCase(Locale.ROOT)
            .replace("@saved", "");
    if (glob.startsWith("auto-") || !GLOB.matcher(glob).matches()) {
      return Optional.empty();
    }
    List<Entry> menu = entries.stream().sorted(MENU_ORDER).toList();
    // Older versions took a name without its ending.
    return first(menu, glob)
        .or(() -> first(menu, glob + ".conf").isEmpty() ? first(menu, "*") : Optional.empty());
  }

  private static Optional<Entry> first(List<Entry> menu, String glob) {
    Pattern pattern =
        Pattern.compile(
            glob.replace(".", "\\.").replace("+", "\\+").replace('?', '.').replace("*", ".*"));
    return menu.stream().filter(entry -> pattern.matcher(entry.id()).matches()).findFirst();
  }

  private static String ifKeyed(Entry entry, String key) {
    return entry.last("sort-key").isEmpty() ? "" : entry.last(key);
  }

  /** Sorts 6.10 behind 6.9, a number behind a word, and 6.1~rc1 before 6.1. */
  static String padded(String version) {
    Matcher numbers = NUMBER.matcher(Problem.shown(version).replace('~', ' ') + "!");
    return numbers.replaceAll(
        number -> "{" + "0".repeat(19 - number.group().length()) + number.group());
  }
}
