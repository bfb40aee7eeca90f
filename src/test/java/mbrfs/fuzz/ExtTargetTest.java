package mbrfs.fuzz;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded patches for {@link ExtTarget}. {@code -Dext.rounds=N} runs more of them. */
class ExtTargetTest {
  private static final byte[] EDGES = {0, 0, 1, 2, 4, 12, 13, 14, 0x10, 0x41, 0x7f, -128, -1, '/'};

  @Test
  void aWalkOfAnyVolumeEnds() {
    for (int seed = 0; seed < Integer.getInteger("ext.rounds", 3000); seed++) {
      Random random = new Random(seed * 0x9e3779b97f4a7c15L);
      byte[] input = new byte[1 + 4 * (1 + random.nextInt(1 << random.nextInt(7)))];
      random.nextBytes(input);
      for (int at = 4; at < input.length; at += 4) {
        if (random.nextBoolean()) {
          input[at] = EDGES[random.nextInt(EDGES.length)];
        }
      }
      try {
        ExtTarget.fuzzerTestOneInput(input);
      } catch (IOException | RuntimeException | AssertionError e) {
        throw new AssertionError("input " + HexFormat.of().formatHex(input), e);
      }
    }
  }
}
