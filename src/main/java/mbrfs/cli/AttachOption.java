package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import mbrfs.disk.Image;
import picocli.CommandLine.Option;

/** The other disks of the emulated PC. */
final class AttachOption {
  @Option(
      names = "--attach",
      paramLabel = "IMAGE",
      description = "Another disk for the emulated PC: drive 0x81, 0x82... It is never written.")
  List<Path> paths = new ArrayList<>();

  /** They stay open until the process ends. */
  List<Image> open() throws IOException {
    List<Image> images = new ArrayList<>();
    for (Path path : paths) {
      images.add(Image.openReadOnly(path, Image.NATIVE_SECTOR_SIZE));
    }
    return images;
  }
}
