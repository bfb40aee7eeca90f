package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import mbrfs.fs.FileSystem;

/**
 * Whether firmware finds a loader on the EFI system partition. An image carries no boot variables,
 * so only the default path counts.
 */
final class EspJudge {
  /** Loaders that also work from the default path. A shim goes before the GRUB that it starts. */
  private static final List<String> LOADERS = List.of("shim", "systemd-boot", "grub", "bootmgfw");

  private EspJudge() {}

  static List<Problem> judge(Inventory inventory) {
    List<Problem> problems = new ArrayList<>();
    // One that is not formatted yet, or cannot be read, says nothing either way.
    for (Store esp : inventory.where(s -> s.part().use() == Part.Use.EFI_SYSTEM)) {
      if (esp.is(FileSystem.Family.FAT)) {
        Optional<Problem> problem = judge(esp);
        if (problem.isEmpty()) {
          // Firmware tries each in turn.
          return List.of();
        }
        problems.add(problem.get());
      }
    }
    return problems;
  }

  private static Optional<Problem> judge(Store esp) {
    List<String> machines =
        EfiLoader.MACHINES.values().stream()
            .filter(machine -> !esp.at(defaultPath(machine)).isAbsent())
            .sorted()
            .toList();
    if (!machines.isEmpty() || startsOtherwise(esp)) {
      // Firmware tries only its own processor's, so one does not stand in for another.
      return machines.stream().flatMap(machine -> judge(esp, machine).stream()).findFirst();
    }
    return problem(
        esp.name()
            + " is an EFI system partition without /EFI/BOOT/BOOTX64.EFI or its like for another"
            + " processor, so only firmware that has a boot entry for this disk starts from it",
        remedy(esp));
  }

  /** Boards give the type to a partition that their own firmware or U-Boot reads. */
  private static boolean startsOtherwise(Store esp) {
    return PiFirmware.isIn(esp)
        || Stream.of("/boot.scr", "/extlinux/extlinux.conf", "/boot/extlinux/extlinux.conf")
            .anyMatch(path -> esp.at(path).isFile());
  }

  private static Optional<Problem> judge(Store esp, String machine) {
    Location loader = esp.at(defaultPath(machine));
    String subject = "the default loader " + loader + " ";
    Optional<String> flaw = EfiLoader.flaw(loader, machine);
    if (flaw.isPresent()) {
      return problem(subject + flaw.get(), "put a whole loader for " + machine + " there");
    }
    Location next = EfiLoader.secondStage(loader, machine).orElse(null);
    if (next == null) {
      return Optional.empty();
    }
    return (next.isAbsent() ? Optional.of("is not there") : EfiLoader.flaw(next, machine))
        .flatMap(
            words ->
                problem(
                    subject + "is a shim that starts " + next.path() + ", which " + words,
                    "copy the " + next.name() + " that came with it there"));
  }

  private static Optional<Problem> problem(String cause, String remedy) {
    return Optional.of(new Problem(Problem.Kind.ESP_NO_LOADER, cause, remedy));
  }

  private static String defaultPath(String machine) {
    return "/EFI/BOOT/BOOT" + machine + ".EFI";
  }

  private static String remedy(Store esp) {
    List<Location> programs =
        esp.at("/EFI").children().stream()
            .flatMap(folder -> folder.children().stream())
            .filter(file -> file.name().toLowerCase(Locale.ROOT).endsWith(".efi"))
            .toList();
    for (String loader : LOADERS) {
      for (Location program : programs) {
        if (!program.name().toLowerCase(Locale.ROOT).startsWith(loader)) {
          continue;
        }
        Optional<String> machine =
            program.read(Pe::of).map(pe -> EfiLoader.MACHINES.get(pe.machine()));
        if (machine.isPresent() && EfiLoader.flaw(program, machine.get()).isEmpty()) {
          String copy = "copy " + program.path() + " to " + defaultPath(machine.get());
          String folder = program.folder().path();
          return loader.equals("shim") && !folder.equalsIgnoreCase("/EFI/BOOT")
              ? copy + ", and the other files of " + folder + " beside it"
              : copy;
        }
      }
    }
    return "install a loader there, as grub-install --removable or bootctl install does";
  }
}
