package mbrfs.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded input for the fuzzing targets, whose assertions these tests rely on. */
class TargetsTest {
  private static final String[] WORDS = {
    ",",
    ",",
    "\n",
    "\n",
    " ",
    "1M",
    "2048",
    "4096",
    "100",
    "E",
    "5",
    "*",
    "+",
    "-",
    "size=",
    "start=",
    "type=",
    "p5:",
    "label: dos\n",
    "0x",
    "\"",
    "keys=",
    "<",
    "until=",
    "\033"
  };

  private final Random random = new Random(1);

  /** Mostly zeros and small numbers, which make entries that lead somewhere. */
  private byte[] sparseBytes(int length) {
    byte[] bytes = new byte[length];
    for (int at = 0; at < length; at++) {
      boolean isType = at % 16 == 4;
      if (isType || (at % 4 == 0 && at % 16 != 0) || random.nextInt(200) == 0) {
        bytes[at] = (byte) (isType && random.nextBoolean() ? 5 : random.nextInt(20));
      }
    }
    return bytes;
  }

  @Test
  void anyDiskCanBeViewed() throws IOException {
    for (int round = 0; round < 200; round++) {
      Targets.Table.fuzzerTestOneInput(sparseBytes(2048));
      byte[] noise = new byte[random.nextInt(3000)];
      random.nextBytes(noise);
      Targets.Raw.fuzzerTestOneInput(noise);
      Targets.Gpt.fuzzerTestOneInput(round % 2 == 0 ? noise : sparseBytes(1024));
    }
  }

  @Test
  void anyFatVolumeCanBeWalked() throws IOException {
    for (int round = 0; round < 1500; round++) {
      byte[] patches = new byte[4 + random.nextInt(40)];
      random.nextBytes(patches);
      FatTarget.fuzzerTestOneInput(patches);
    }
  }

  @Test
  void anyTextIsTakenOrRefused() throws IOException {
    for (int round = 0; round < 2000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(12), 0, WORDS.length).forEach(word -> text.append(WORDS[word]));
      Targets.Script.fuzzerTestOneInput(text.toString().getBytes(UTF_8));
      Targets.Values.fuzzerTestOneInput(text.toString().getBytes(UTF_8));
    }
  }
}
