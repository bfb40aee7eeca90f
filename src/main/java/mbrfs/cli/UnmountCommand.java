package mbrfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import mbrfs.fuse.MountException;
import mbrfs.fuse.Unmounter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(aliases = "umount", description = "Unmount, and wait until the data is in the image.")
final class UnmountCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DIR", description = "Where the image is mounted.")
  Path directory;

  @Override
  public Integer call() throws IOException, MountException {
    Unmounter.unmount(directory, Terminal::tell);
    return Exit.SUCCESS;
  }
}
