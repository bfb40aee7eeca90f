package mbrfs.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help;

/** Writes the man page and the bash completion from the commands, so that neither can drift. */
final class Manuals {
  private static final String CLOSING =
      """
      .SH FILES
      .TP
      .I ~/.local/state/mbrfs/mbrfs.log
      The log of background mounts. XDG_STATE_HOME moves it.
      .SH ENVIRONMENT
      .TP
      .B JAVA_HOME
      The Java to use, if not the one on the PATH.
      .TP
      .B MBRFS_JAVA_OPTS
      More options for Java.
      .SH SEE ALSO
      .BR sfdisk (8),
      .BR fusermount (1),
      and docs/files.md in the distribution, which describes each file of a mount.
      """;

  private Manuals() {}

  /** The one argument is the {@code share} directory to fill. */
  public static void main(String[] arguments) throws IOException {
    CommandLine parser = Commands.parser("");
    Path share = Path.of(arguments[0]);
    Path completions = Files.createDirectories(share.resolve("bash-completion/completions"));
    Files.writeString(completions.resolve("mbrfs"), AutoComplete.bash("mbrfs", parser));
    Path page = Files.createDirectories(share.resolve("man/man1")).resolve("mbrfs.1.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(page))) {
      out.write(manPage(parser).getBytes(StandardCharsets.UTF_8));
    }
  }

  private static String manPage(CommandLine parser) {
    StringBuilder page = new StringBuilder(".TH MBRFS 1\n.SH NAME\n");
    page.append("mbrfs \\- mount an MBR disk image as plain files, and emulate its boot\n");
    page.append(".SH SYNOPSIS\n").append(usage(parser));
    for (CommandLine command : new LinkedHashSet<>(parser.getSubcommands().values())) {
      page.append(".SH MBRFS ").append(command.getCommandName().toUpperCase(Locale.ROOT));
      page.append('\n').append(usage(command));
    }
    return page.append(CLOSING).toString();
  }

  private static String usage(CommandLine command) {
    String text = command.setUsageHelpWidth(72).getUsageMessage(Help.Ansi.OFF);
    return ".nf\n"
        + text.replace("\\", "\\e").replace("-", "\\-").replaceAll("(?m)^", "\\\\&")
        + ".fi\n";
  }
}
