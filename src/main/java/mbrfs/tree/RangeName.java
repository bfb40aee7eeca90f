package mbrfs.tree;

import java.util.Optional;
import mbrfs.table.Gpt;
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

  String fileName() {
    return (inGpt ? "gpt" : "part") + number;
  }

  /** Empty where the table has no such file. */
  Optional<Range> in(PartitionTable table) {
    if (!inGpt) {
      return table.slot(number).map(slot -> new Range(slot.extent(), slot.entry().holdsOthers()));
    }
    for (Gpt.Volume volume : table.gptVolumes()) {
      if (volume.number() == number) {
        return Optional.of(new Range(volume.extent(), false));
      }
    }
    return Optional.empty();
  }
}
