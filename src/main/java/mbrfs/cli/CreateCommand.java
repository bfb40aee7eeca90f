package mbrfs.cli;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.concurrent.Callable;
import mbrfs.codec.Bytes;
import mbrfs.codec.Entry;
import mbrfs.codec.Mbr;
import mbrfs.table.Amount;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Make a sparse image with an empty table. Never replaces a file.")
final class CreateCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "IMAGE", description = "The raw image to make.")
  Path target;

  @Option(
      names = "--sector-size",
      paramLabel = "N",
      description = "512 (default), 1024, 2048 or 4096.")
  String sectorSize = "";

  @Option(
      names = "--size",
      required = true,
      paramLabel = "SIZE",
      description = "Bytes, or with K, M, G or T: 64M.")
  String size;

  @Option(
      names = "--bootstrap",
      paramLabel = "CODE",
      description = "The boot code: standard (default), menu or none.")
  String bootstrap = "standard";

  @Override
  public Integer call() throws IOException, CommandException {
    long bytes = bytes();
    Mbr mbr =
        Mbr.BLANK
            .withDiskId(new SecureRandom().nextLong(1, Entry.MAX_LBA))
            .withSignature(Mbr.BOOT_SIGNATURE);
    if (!bootstrap.equalsIgnoreCase("none")) {
      mbr = mbr.withBootstrap(Bytes.of(BootstrapCommand.code(bootstrap)));
    }
    Path path = createFile(target);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(bytes);
      file.write(mbr.encode());
      file.getFD().sync();
    } catch (IOException e) {
      Files.delete(path);
      throw new CommandException(
          "cannot make "
              + path
              + ": "
              + e.getMessage()
              + "; choose a smaller size or another place");
    }
    return Exit.SUCCESS;
  }

  private long bytes() throws CommandException {
    int sector = Math.max(Mbr.SIZE, ImageArgument.sectorSize(sectorSize));
    long bytes = Amount.parse(size.strip()).map(Amount::value).orElse(0L);
    if (bytes < sector) {
      throw new CommandException(
          "'" + size + "' is not a size of one sector or more; write it like 64M or 2G");
    }
    // 1GB or 1.1G is rarely a whole number of sectors, and a size is meant as an upper limit.
    return bytes - bytes % sector;
  }

  private static Path createFile(Path path) throws CommandException {
    try {
      return Files.createFile(path);
    } catch (FileAlreadyExistsException e) {
      throw new CommandException(path + " exists already; remove it, or choose another name");
    } catch (IOException e) {
      throw new CommandException(
          "cannot create " + path + "; check that its directory exists and that you may write it");
    }
  }
}
