package mbrfs.system;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** grubenv, and the tests by which a script lets it choose the default entry. */
final class GrubEnv {
  /** The variables that grub-reboot and grub-set-default write, and Fedora's count of tries. */
  static final List<String> CHOICES =
      List.of("next_entry", "saved_entry", "prev_saved_entry", "boot_counter");

  private GrubEnv() {}

  /** Empty where it is not known what {@code load_env} would read. */
  static Optional<Map<String, String>> read(Location file) {
    if (file.isAbsent()) {
      return Optional.of(Map.of());
    }
    return file.text()
        .filter(text -> text.startsWith("# GRUB Environment Block\n") && !text.contains("\\"))
        .map(GrubEnv::values);
  }

  private static Map<String, String> values(String text) {
    Map<String, String> values = new HashMap<>();
    text.lines()
        .map(line -> line.split("=", 2))
        .filter(halves -> halves.length == 2)
        .forEach(halves -> values.put(halves[0], halves[1]));
    return values;
  }

  /** Decides {@code [ TEXT ]}, {@code [ -s (DEVICE)/PATH/grubenv ]} and {@code [ -n "" -a X ]}. */
  static Optional<Boolean> decide(List<String> test, GrubDevices devices) {
    if (Collections.indexOfSubList(test, List.of("[", "-n", "", "-a")) == 0
        && !test.contains("-o")) {
      return Optional.of(false);
    }
    if (test.size() < 3
        || !test.get(0).equals("[")
        || test.stream().anyMatch(word -> word.contains("$"))) {
      return Optional.empty();
    }
    if (test.size() == 3) {
      return Optional.of(!test.get(1).isEmpty());
    }
    if (test.size() == 4 && test.get(1).matches("-[sfe]") && test.get(2).endsWith("/grubenv")) {
      return devices
          .locate(test.get(2), GrubDevices.UNKNOWN)
          .filter(file -> file.isFile() || file.isAbsent())
          .map(Location::isFile);
    }
    return Optional.empty();
  }
}
