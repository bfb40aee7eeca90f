package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mbrfs.testing.Qemu;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Generated uses of paging, rings and tasks must end in the same exception and state as in QEMU.
 */
class SystemAgainstQemuTest {
  enum Subject {
    PAGING(400, dice -> new PagingCases(dice).paging()),
    LONG_MODE(150, dice -> new PagingCases(dice).longMode()),
    SEGMENTS(200, dice -> new RingCases(dice).segments()),
    TRANSFERS(300, dice -> new RingCases(dice).transfers()),
    INSTRUCTIONS(100, dice -> new RingCases(dice).instructions()),
    VIRTUAL_MODE(150, dice -> new RingCases(dice).virtualMode()),
    TASKS(100, dice -> new RingCases(dice).tasks()),
    DOUBLE_FAULTS(80, dice -> new RingCases(dice).doubleFaults()),
    SYSTEM_CALLS(20, dice -> new RingCases(dice).systemCalls());

    private final int count;
    private final Function<Dice, String> generator;

    Subject(int count, Function<Dice, String> generator) {
      this.count = count;
      this.generator = generator;
    }
  }

  @TempDir Path directory;

  static Stream<Object[]> programs() {
    return IntStream.range(0, Integer.getInteger("mbrfs.systemSeeds", 1))
        .boxed()
        .flatMap(seed -> Stream.of(Subject.values()).map(subject -> new Object[] {subject, seed}));
  }

  @ParameterizedTest(name = "{0}, seed {1}")
  @MethodSource("programs")
  void generatedCases(Subject subject, int seed) throws Exception {
    Dice dice = new Dice(seed);
    List<String> cases =
        Stream.generate(() -> subject.generator.apply(dice)).limit(subject.count).toList();
    byte[] program = Bench.assemble(directory, "", cases);
    Path image = Files.write(directory.resolve("program.img"), Arrays.copyOf(program, 1 << 20));

    List<String> ours = new Bench(program).run();

    List<String> theirs;
    try (Qemu qemu = new Qemu(directory, image)) {
      theirs = Bench.records(qemu.awaitDebugOutput("end\n"));
    }
    assertThat(theirs).hasSameSizeAs(cases).hasSameSizeAs(ours);
    List<String> differences = new ArrayList<>();
    for (int i = 0; i < cases.size(); i++) {
      if (!ours.get(i).equals(theirs.get(i))) {
        differences.add(
            "%n%s%nours %s%nQEMU %s".formatted(cases.get(i), ours.get(i), theirs.get(i)));
      }
    }
    assertThat(differences).isEmpty();
  }
}
