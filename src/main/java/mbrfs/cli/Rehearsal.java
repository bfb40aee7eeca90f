package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mbrfs.disk.Image;
import mbrfs.fuse.FuseCaller;
import mbrfs.fuse.Mount;
import mbrfs.fuse.MountException;
import mbrfs.tree.Tree;

/** Goes through the commands on a scratch image, so that the launcher can archive their classes. */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] unused) throws IOException, MountException {
    Path directory = Files.createTempDirectory("mbrfs");
    Path path = directory.resolve("disk.img");
    String name = path.toString();
    try {
      Main.run("create", name, "--size", "16M");
      Main.run("write", name, "table", ",4M,c,*\n,,E\n,\n");
      Main.run("write", name, "part1.active", "1");
      Main.run("ls", name);
      Main.run("cat", name, "disk-id", "table", "table.json", "layout", "bootstrap.lst");
      Main.run("check", name, "--json");
      Main.run("boot", name);
      Main.run("boot", name, "--json");
      // These two stop at their checks: the directory is neither empty nor mounted.
      Main.run("mount", name, directory.toString());
      Main.run("unmount", directory.toString());
      try (Image image = Image.openReadOnly(path, Image.NATIVE_SECTOR_SIZE)) {
        Mount.preload(new Tree(image, List.of(), new FuseCaller()));
      }
    } finally {
      Files.deleteIfExists(path);
      Files.delete(directory);
    }
  }
}
