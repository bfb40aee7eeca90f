package mbrfs.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import mbrfs.disk.Stretches.Stretch;
import org.junit.jupiter.api.Test;

class StretchesTest {
  @Test
  void agreesWithABitSet() {
    Random random = new Random(1);
    Stretches stretches = new Stretches();
    BitSet model = new BitSet();
    for (int step = 0; step < 5000; step++) {
      int at = random.nextInt(100);
      if (random.nextInt(8) == 0) {
        stretches.removeFrom(at);
        model.clear(at, 200);
      } else if (random.nextInt(3) == 0) {
        int end = at + 1 + random.nextInt(20);
        stretches.remove(at, end);
        model.clear(at, end);
      } else {
        int end = at + 1 + random.nextInt(12);
        stretches.add(at, end);
        model.set(at, end);
      }
      int from = random.nextInt(100);
      int to = from + random.nextInt(50);
      assertThat(stretches.within(from, to)).isEqualTo(runs(model, true, from, to));
      assertThat(stretches.missing(from, to)).isEqualTo(runs(model, false, from, to));
      assertThat(stretches.count()).isEqualTo(runs(model, true, 0, 200).size());
    }
  }

  private static List<Stretch> runs(BitSet bits, boolean value, int from, int to) {
    List<Stretch> runs = new ArrayList<>();
    for (int at = from; at < to; at++) {
      int start = at;
      while (at < to && bits.get(at) == value) {
        at++;
      }
      if (at > start) {
        runs.add(new Stretch(start, at));
      }
    }
    return runs;
  }
}
