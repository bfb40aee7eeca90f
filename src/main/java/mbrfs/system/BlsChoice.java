package mbrfs.system;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import mbrfs.system.LoaderDefault.Entry;

/**
 * GRUB's {@code default} at the time when {@code blscfg} adds the files of loader/entries.
 *
 * @param comesFirst whether the menu was empty until then, so that a number counts from them
 */
record BlsChoice(String wanted, boolean comesFirst) {
  Optional<Entry> among(List<Entry> entries) {
    // Versions of GRUB differ in whether they heed these.
    if (entries.stream().anyMatch(Entry::hasNoTriesLeft)) {
      return Optional.empty();
    }
    List<Entry> menu =
        entries.stream()
            .sorted(
                Comparator.comparing(
                    e -> LoaderDefault.padded(e.id().replace(".conf", "")),
                    Comparator.reverseOrder()))
            .toList();
    if (wanted.matches("\\d{0,6}")) {
      boolean isOrdered = comesFirst && menu.stream().allMatch(e -> e.last("sort-key").isEmpty());
      return menu.stream()
          .skip(wanted.isEmpty() ? 0 : Long.parseLong(wanted))
          .findFirst()
          .filter(entry -> isOrdered);
    }
    return menu.stream()
        .filter(e -> e.file().name().equals(wanted + ".conf") || e.last("title").equals(wanted))
        .findFirst();
  }
}
