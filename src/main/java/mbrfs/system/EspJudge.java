package mbrfs.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import mbrfs.fs.FileSystem;

/**
 * Whether firmware finds a loader on the EFI system partition. An image carries no boot variables,
 * so only the default path counts.
 */
final class EspJudge {
  private static final Map<Integer, String> MACHINES =
      Map.of(
          0x8664, "X64",
          0x014c, "IA32",
          0xaa64, "AA64",
          0x01c2, "ARM",
          0x0200, "IA64",
          0x5032, "RISCV32",
          0x5064, "RISCV64",
          0x5128, "RISCV128",
          0x6232, "LOONGARCH32",
          0x6264, "LOONGARCH64");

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
    Optional<Problem> broken = Optional.empty();
    for (String machine : MACHINES.values().stream().sorted().toList()) {
      Location loader = esp.at(defaultPath(machine));
      if (!loader.isAbsent()) {
        Optional<String> flaw = flaw(loader);
        if (flaw.isEmpty()) {
          return Optional.empty();
        }
        broken = problem("the default loader " + loader + " " + flaw.get(), "copy it again");
      }
    }
    if (broken.isPresent() || startsOtherwise(esp)) {
      return broken;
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

  private static Optional<String> flaw(Location loader) {
    return loader.read(file -> Wholeness.flaw(BootFile.Kind.KERNEL, file));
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
        Optional<String> machine = program.read(Pe::of).map(pe -> MACHINES.get(pe.machine()));
        if (machine.isPresent() && flaw(program).isEmpty()) {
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
