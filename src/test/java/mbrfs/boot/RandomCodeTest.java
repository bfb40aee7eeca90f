package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import mbrfs.testing.MemoryDisk;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RandomCodeTest {
  private static final int BUDGET = 50_000;

  /** Pieces that random bytes would seldom form: BIOS calls, port accesses and mode switches. */
  private static final List<String> PIECES =
      List.of(
          "cd10",
          "cd13",
          "cd14",
          "cd15",
          "cd16",
          "cd1a",
          "b402",
          "b403",
          "b442",
          "b443",
          "b448",
          "b413",
          "b409",
          "b406",
          "b487",
          "b820e8",
          "b280",
          "e640",
          "e643",
          "e620",
          "e621",
          "e660",
          "e664",
          "e671",
          "e692",
          "e440",
          "e460",
          "0f20c0400f22c0",
          "0f0116007c",
          "fb",
          "f4",
          "f3a5",
          "6667f3ab",
          "6660",
          "6661",
          "ebf0",
          "9c5880cc01509d");

  @Property(tries = 600, seed = "1")
  void alwaysEndsInAnOutcomeAndChangesNothing(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    byte[] image = new byte[16 * 512];
    random.nextBytes(image);
    for (int at = 0; seed % 3 != 0 && at < 490; at += random.nextInt(3)) {
      byte[] piece = HexFormat.of().parseHex(PIECES.get(random.nextInt(PIECES.size())));
      System.arraycopy(piece, 0, image, at, piece.length);
      at += piece.length;
    }
    image[510] = 0x55;
    image[511] = (byte) 0xaa;
    MemoryDisk disk = new MemoryDisk(image.clone());
    BootOptions options =
        BootOptions.parse(
            "max-instructions=%d keys=a<up> firmware=%s trace=%s media=%s"
                .formatted(
                    BUDGET,
                    Profile.values()[random.nextInt(5)].label(),
                    random.nextInt(20) == 0,
                    random.nextInt(5) == 0 ? "floppy" : "disk"));

    BootResult result = Boot.run(List.of(disk), options, () -> false);

    assertThat((Integer) Guest.json(result).get("instructions")).isBetween(1, BUDGET);
    assertThat(result.report()).contains("Outcome: " + result.outcome().label());
    assertThat(result.trace()).contains(result.outcome().label());
    assertThat(disk.bytes()).isEqualTo(image);
    assertThat(Boot.run(List.of(disk), options, () -> false).json()).isEqualTo(result.json());
  }
}
