package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import mbrfs.boot.BootOptionException;
import mbrfs.disk.Image;
import mbrfs.fuse.FuseCaller;
import mbrfs.fuse.Mount;
import mbrfs.fuse.MountException;
import mbrfs.tree.Tree;
import org.slf4j.LoggerFactory;

/** Goes through the commands on a scratch image, so that the launcher can archive their classes. */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] unused)
      throws IOException, MountException, BootOptionException, ClassNotFoundException {
    loadOwnClasses();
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
        SampleBoots.rehearse(image);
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

  /** What no rehearsal reaches is still archived, though without its lambdas. */
  private static void loadOwnClasses() throws IOException, ClassNotFoundException {
    try (JarFile jar = new JarFile(System.getProperty("java.class.path"))) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String name = entry.getName();
        if (name.startsWith("mbrfs/") && name.endsWith(".class") && !name.contains("-")) {
          String type = name.substring(0, name.lastIndexOf('.')).replace('/', '.');
          Class.forName(type, false, Rehearsal.class.getClassLoader());
        }
      }
    }
  }
}
