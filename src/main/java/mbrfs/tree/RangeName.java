package mbrfs.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.table.PartitionTable;
import org.jspecify.annotations.Nullable;

/** {@code partN} or {@code gptN}. */
record RangeName(boolean inGpt, int number) {
  private static final int MAX_DIGITS = 4;

  static @Nullable RangeName parse(String name) {
    boolean inGpt = name.startsWith("gpt");
    String digits = inGpt ? name.substring(3) : name.startsWith("part") ? name.substring(4) : "";
    if (digits.isEmpty() || digits.length() > MAX_DIGITS || digits.startsWith("0")) {
      return null;
    }
    for (int i = 0; i < digits.length(); i++) {
      if (digits.charAt(i) < '0' || digits.charAt(i) > '9') {
        return null;
      }
    }
    return new RangeName(inGpt, Integer.parseInt(digits));
  }

  /** Those of the MBR's slots, empty ones too, and then those of the GPT. */
  static List<RangeName> allIn(PartitionTable table) {
    List<RangeName> names = new ArrayList<>();
    table.slots().forEach(slot -> names.add(new RangeName(false, slot.number())));
    table.gptVolumes().forEach(volume -> names.add(new RangeName(true, volume.number())));
    return names;
  }

  String fileName() {
    return (inGpt ? "gpt" : "part") + number;
  }

  /** Empty where the table has no such file. */
  Optional<Range> in(PartitionTable table) {
    if (!inGpt) {
      return table.slot(number).map(slot -> new Range(slot.extent(), slot.entry().holdsOthers()));
    }
    return table.gptVolume(number).map(volume -> new Range(volume.extent(), false));
  }
}
