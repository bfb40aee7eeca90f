package mbrfs.cli;

import java.nio.ByteBuffer;
import java.util.concurrent.Callable;
import mbrfs.boot.Bootstrap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Print boot code of our own: 440 bytes for bootstrap.bin.")
final class BootstrapCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "CODE",
      description = "standard boots the active partition; menu asks which.")
  String name;

  @Override
  public Integer call() throws CommandException {
    byte[] code = code(name);
    if (Terminal.isAt(Terminal.OUTPUT)) {
      throw new CommandException(
          "boot code would garble the terminal; redirect it: > mnt/bootstrap.bin");
    }
    Terminal.write(ByteBuffer.wrap(code));
    return Exit.SUCCESS;
  }

  static byte[] code(String name) throws CommandException {
    for (Bootstrap bootstrap : Bootstrap.values()) {
      if (bootstrap.name().equalsIgnoreCase(name)) {
        return bootstrap.code();
      }
    }
    throw new CommandException("there is no boot code '" + name + "'; choose standard or menu");
  }
}
