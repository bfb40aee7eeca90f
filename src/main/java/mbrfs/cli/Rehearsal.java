package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import mbrfs.boot.Boot;
import mbrfs.boot.BootOptionException;
import mbrfs.boot.BootOptions;
import mbrfs.codec.Mbr;
import mbrfs.disk.Image;
import mbrfs.fuse.FuseCaller;
import mbrfs.fuse.Mount;
import mbrfs.fuse.MountException;
import mbrfs.tree.Tree;
import org.slf4j.LoggerFactory;

/** Goes through the commands on a scratch image, so that the launcher can archive their classes. */
final class Rehearsal {
  private static final int RANDOM_BOOTS = 60;

  private Rehearsal() {}

  public static void main(String[] unused) throws IOException, MountException, BootOptionException {
    Path directory = Files.createTempDirectory("mbrfs");
    Path path = directory.resolve("disk.img");
    String name = path.toString();
    try {
      Main.run("create", name, "--size", "16M");
      Main.run("write", name, "table", ",4M,c,*\n,,E\n,\n");
      Main.run("write", name, "part1.active", "1");
      Main.run("write", name, "part5.sectors", "max");
      Main.run("write", name, "image-size", "+1M");
      Main.run("ls", name);
      Main.run("cat", name, "disk-id", "table", "table.json", "layout", "bootstrap.lst");
      useFiles(name);
      SampleExt.rehearse(directory.resolve("ext.img"));
      Main.run("check", name, "--json");
      Main.run("boot", name);
      Main.run("boot", name, "--json");
      // These two stop at their checks: the directory is neither empty nor mounted.
      Main.run("mount", name, directory.toString());
      Main.run("unmount", directory.toString());
      LoggerFactory.getLogger("mbrfs").info("rehearsing with {}", name);
      try (Image image = Image.openWritable(path, Image.NATIVE_SECTOR_SIZE)) {
        bootReadingCode(image);
        bootRandomCode(image);
        bootWaitingCode(image);
        // Last, since it fails where libfuse is not installed.
        Mount.preload(new Tree(image, List.of(), new FuseCaller()));
      }
    } finally {
      Files.deleteIfExists(path);
      Files.delete(directory);
    }
  }

  /** Makes part1 the least that passes for FAT12. */
  private static void useFiles(String name) throws IOException {
    try (Image image = Image.openWritable(Path.of(name), Image.NATIVE_SECTOR_SIZE)) {
      image.write(
          1 << 20,
          HexFormat.of().parseHex("eb3c9000000000000000000002010100011000" + "0001f80100"));
    }
    Main.run("write", name, "files/part1/a folder/a.txt", "text");
    Main.run("ls", "-l", name, "files/part1/a folder");
    Main.run("cat", name, "files/part1/a folder/a.txt");
    Main.run("rm", "-r", name, "files/part1/a folder");
    Main.run("write", name, "files/part1/grub.cfg", "linux /grub.cfg; initrd /grub.cfg");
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
