package mbrfs.cli;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import mbrfs.boot.Boot;
import mbrfs.boot.BootOptionException;
import mbrfs.boot.BootOptions;
import mbrfs.codec.Mbr;
import mbrfs.disk.Image;

/** Boot sectors for a {@link Rehearsal}, which take the emulator through most of its classes. */
final class SampleBoots {
  private static final int RANDOM_BOOTS = 60;

  /** Jumps over a flat GDT, enters protected mode, and loads DS, ES and SS. */
  private static final String INTO_32_BITS =
      "eb161700007c0000ffff0000009acf00ffff00000092cf00fa0f0116027c0f20c0400f22c0ea2a7c"
          + "08006a101f8cd88ec08ed0";

  /** Copies 99 bytes with MOVSB and LOOP, counts in EBX, calls what follows, and starts over. */
  private static final String COPYING = "be000001008d3c366a6359a4e2fd43e802000000ebea";

  /** A function with one of each common instruction, from ADD to STOSB. */
  private static final String COMPUTING =
      "5589e5030629c811c821c809c831c84048f7d8f7d0d3e0d1e8d1f8d1c00fa4c8010facc801f7e10f"
          + "afc10fbec00f94c00f44c10fbdc10fa3c80fc8f99c9dacaac9c3";

  private SampleBoots() {}

  static void rehearse(Image image) throws IOException, BootOptionException {
    bootReadingCode(image);
    bootRandomCode(image);
    bootWaitingCode(image);
    bootHotCode(image);
  }

  /** Runs for long enough to be done in bulk and compiled. */
  private static void bootHotCode(Image image) throws IOException, BootOptionException {
    image.write(0, HexFormat.of().parseHex(INTO_32_BITS + COPYING + COMPUTING));
    Boot.once(List.of(image), BootOptions.parse("max-instructions=9500000"), () -> false);
  }

  /** Reads the folder and the file of part1, which takes the classes that name files. */
  private static void bootReadingCode(Image image) throws IOException, BootOptionException {
    // MOV SI, packet; MOV AH, 42h; INT 13h; CLI; HLT. The packet asks for sectors 2050-2057.
    image.write(
        0, HexFormat.of().parseHex("be097cb442cd13faf4" + "10000800008000000208000000000000"));
    Boot.run(List.of(image), BootOptions.parse("run"), () -> false).report();
  }

  /** Looks for a key and at the time stamp for ever, which takes the classes that skip time. */
  private static void bootWaitingCode(Image image) throws IOException, BootOptionException {
    // MOV AH, 1; INT 16h; RDTSC; JMP back.
    image.write(0, HexFormat.of().parseHex("b401cd160f31ebf8"));
    Boot.run(List.of(image), BootOptions.parse("keys=a max-instructions=2000"), () -> false);
  }

  /** Each kind of instruction is a class, and random bytes reach most of them. */
  private static void bootRandomCode(Image image) throws IOException, BootOptionException {
    Random random = new Random(1);
    BootOptions options = BootOptions.parse("max-instructions=2000");
    byte[] code = new byte[Mbr.BOOTSTRAP_SIZE];
    for (int round = 0; round < RANDOM_BOOTS; round++) {
      random.nextBytes(code);
      image.write(0, code);
      Boot.run(List.of(image), options, () -> false);
    }
  }
}
