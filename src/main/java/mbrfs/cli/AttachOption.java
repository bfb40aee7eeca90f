package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import mbrfs.container.Images;
import mbrfs.disk.Image;
import mbrfs.disk.OpenImage;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The other disks of the emulated PC. */
final class AttachOption {
  @Option(
      names = "--attach",
      paramLabel = "IMAGE",
      description = "Another disk for the emulated PC: drive 0x81, 0x82... It is never written.")
  List<Path> paths = new ArrayList<>();

  /** The command, whose option for outside files holds for these images too. */
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  /** They stay open until the process ends. */
  List<OpenImage> open() throws IOException {
    boolean allowOutsideFiles = command.findOption(ImageArgument.ALLOW_OUTSIDE_FILES).getValue();
    Images opener = new Images(Image.NATIVE_SECTOR_SIZE, allowOutsideFiles, Progress::new);
    List<OpenImage> images = new ArrayList<>();
    for (Path path : paths) {
      images.add(opener.open(path, Images.Use.READ));
    }
    return images;
  }
}
