package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mbrfs.boot.Boot;
import mbrfs.boot.BootOptions;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Nasm;
import mbrfs.testing.Qemu;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Generated programs must leave the same registers, flags and memory here as in QEMU. */
class AgainstQemuTest {
  private static final int CASES = 480;

  @TempDir Path directory;

  static Stream<Object[]> programs() {
    return IntStream.range(0, Integer.getInteger("mbrfs.programs", 8))
        .mapToObj(seed -> new Object[] {seed, seed % 2 == 0 ? 16 : 32});
  }

  @ParameterizedTest(name = "seed {0}, {1} bits")
  @MethodSource("programs")
  void generatedInstructions(int seed, int bits) throws Exception {
    InstructionGenerator generator = new InstructionGenerator(seed);
    List<InstructionGenerator.Case> cases = Stream.generate(generator::next).limit(CASES).toList();
    String body =
        cases.stream().map(InstructionGenerator.Case::source).collect(Collectors.joining());
    byte[] program =
        Nasm.assemble(
            directory,
            "%define WIDTH "
                + bits
                + "\n"
                + Nasm.source("instructions.asm").replace("; CASES", body));
    Path image = Files.write(directory.resolve("program.img"), Arrays.copyOf(program, 1 << 20));

    List<String> ours =
        Boot.run(
                List.of(new MemoryDisk(Files.readAllBytes(image))),
                BootOptions.DEFAULTS,
                () -> false)
            .serial()
            .lines()
            .toList();

    try (Qemu qemu = new Qemu(directory, image)) {
      List<String> theirs = qemu.awaitDebugOutput("end\n").lines().toList();
      assertThat(theirs).hasSize(CASES + 1);
      for (int i = 0; i < CASES; i++) {
        assertThat(i < ours.size() ? ours.get(i) : "")
            .as(cases.get(i).text())
            .isEqualTo(theirs.get(i));
      }
    }
  }
}
