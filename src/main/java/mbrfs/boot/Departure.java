package mbrfs.boot;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import mbrfs.codec.Printable;
import mbrfs.pc.bios.Transfer;
import org.jspecify.annotations.Nullable;

/** Where a run first went another way than the run that it is compared with. */
final class Departure {
  private Departure() {}

  /** A phrase on the first difference, if there is one. */
  static Optional<String> of(Run usual, Run other) {
    int shared = 0;
    int common = Math.min(usual.stages().size(), other.stages().size());
    while (shared < common
        && usual.stages().get(shared).identity().equals(other.stages().get(shared).identity())) {
      shared++;
    }
    if (shared < Math.max(usual.stages().size(), other.stages().size())) {
      return Optional.of(
          where(other, shared)
              + next(other, shared)
              + ", where it otherwise "
              + next(usual, shared));
    }
    String where = where(other, shared);
    if (usual.outcome() != other.outcome()) {
      return Optional.of(
          where + next(other, shared) + ", where it otherwise " + next(usual, shared));
    }
    if (!Objects.equals(summary(usual.kernel()), summary(other.kernel()))) {
      return Optional.of(where + "starts another kernel, or gives it another command line");
    }
    Profile firmware = other.options().firmware();
    Optional<String> screen =
        firstDifference(usual.output().screen(), other.output().screen(), firmware);
    return screen
        .or(
            () ->
                firstDifference(
                    usual.output().serialLines(), other.output().serialLines(), firmware))
        .map(text -> where + text);
  }

  private static String where(Run run, int shared) {
    if (shared == 0) {
      return "the firmware ";
    }
    Stage stage = run.stages().get(shared - 1);
    String failure = "";
    for (Transfer transfer : stage.transfers) {
      if (transfer.status() != 0 && failure.isEmpty()) {
        failure = "gets " + transfer.failure() + " for " + transfer.sectors() + " and ";
      }
    }
    return "stage " + shared + ", " + stage.name() + ", " + failure;
  }

  private static String next(Run run, int index) {
    if (index == run.stages().size()) {
      return "ends as " + run.outcome().label();
    }
    Stage stage = run.stages().get(index);
    return stage.kind == Stage.Kind.REFUSED
        ? "refuses the disk (" + stage.refusal + ")"
        : "starts " + stage.name();
  }

  private static List<Object> summary(@Nullable Kernel kernel) {
    return kernel == null
        ? List.of()
        : List.of(
            kernel.protocol(),
            kernel.commandLine(),
            kernel.version(),
            kernel.initrdBytes(),
            kernel.modules());
  }

  private static Optional<String> firstDifference(
      List<String> usual, List<String> other, Profile firmware) {
    for (int i = 0; i < Math.max(usual.size(), other.size()); i++) {
      String expected = i < usual.size() ? usual.get(i) : "";
      String found = i < other.size() ? other.get(i) : "";
      if (!neutral(expected, firmware).equals(neutral(found, firmware))) {
        return Optional.of(
            "shows " + quoted(found) + ", where it otherwise shows " + quoted(expected));
      }
    }
    return Optional.empty();
  }

  /** Code that prints its drive number, or how it reads the disk, is right to print another. */
  private static String neutral(String line, Profile firmware) {
    return switch (firmware) {
      case DRIVE_81 -> line.replaceAll("(?<![1-9])(8[0-9]|12[89])(?![0-9])|(?<=hd)[0-9]", "#");
      case CHS_ONLY -> line.replaceAll("EDD|LBA|CHS|[CE]BIOS|[CE]HDD", "#");
      default -> line;
    };
  }

  private static String quoted(String line) {
    return line.isBlank() ? "nothing" : Printable.quoted(line);
  }
}
