package mbrfs.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Assembles boot code for tests. */
public final class Nasm {
  private Nasm() {}

  public static byte[] assemble(Path directory, String source) throws IOException {
    Files.writeString(directory.resolve("code.asm"), source);
    new Shell(directory).ok("nasm -w-all -o code.bin code.asm");
    return Files.readAllBytes(directory.resolve("code.bin"));
  }

  /** The text of a file under {@code src/test/resources/boot}. */
  public static String source(String name) throws IOException {
    return Files.readString(Shell.PROJECT.resolve("src/test/resources/boot").resolve(name));
  }
}
