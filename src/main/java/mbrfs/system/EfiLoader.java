package mbrfs.system;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Whether firmware can run a file as a loader. */
final class EfiLoader {
  /** The processors, as the default loader's name has them. */
  static final Map<Integer, String> MACHINES =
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

  /** Twice the size of a shim. */
  private static final int MAX_SHIM = 2 << 20;

  private EfiLoader() {}

  /** What is wrong, in words that follow the file's name. */
  static Optional<String> flaw(Location loader, String machine) {
    return loader.presence() == Store.Presence.FOLDER
        ? Optional.of("is a folder")
        : loader.read(file -> flaw(file, machine));
  }

  private static Optional<String> flaw(Source file, String machine) throws IOException {
    if (file.size() == 0) {
      return Optional.of("is empty");
    }
    Pe pe = Pe.of(file).orElse(null);
    if (pe == null) {
      return Optional.of("is no EFI program");
    }
    long length = Math.max(pe.end(), pe.signatureEnd());
    if (length > file.size()) {
      return Optional.of(Wholeness.cutShort(file, length));
    }
    if (pe.isForWindows()) {
      return Optional.of("is a Windows program");
    }
    return Optional.ofNullable(MACHINES.get(pe.machine()))
        .filter(other -> !other.equals(machine))
        .map(other -> "is for " + other + " processors");
  }

  /** If it is a shim, the GRUB that it starts, unless a fallback program goes first. */
  static Optional<Location> secondStage(Location loader, String machine) {
    String ending = machine.toLowerCase(Locale.ROOT) + ".efi";
    if (!loader.folder().resolve("fb" + ending).isAbsent()) {
      return Optional.empty();
    }
    String name = "grub" + ending;
    return loader.read(
        file ->
            isShimOf(name, file) ? Optional.of(loader.folder().resolve(name)) : Optional.empty());
  }

  /** The name is chosen when a shim is built, so it is sought in the program. */
  private static boolean isShimOf(String name, Source file) throws IOException {
    if (file.size() > MAX_SHIM) {
      return false;
    }
    String bytes = latin(file.read(0, (int) file.size()).toArray());
    return bytes.contains("UEFI SHIM")
        && bytes.contains(latin(("\\" + name).getBytes(StandardCharsets.UTF_16LE)));
  }

  private static String latin(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }
}
