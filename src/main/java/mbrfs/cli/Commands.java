package mbrfs.cli;

import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** {@code mbrfs} itself, and the list of its commands. */
@Command(
    name = "mbrfs",
    versionProvider = Commands.Version.class,
    header = "Mounts an MBR disk image as plain files, and emulates its boot.",
    synopsisSubcommandLabel = "COMMAND",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:success, or the verdict pass",
      "1:the verdict fail, or a finding of severity error",
      "2:wrong usage, or any other error",
      "3:the verdict undecided"
    },
    commandListHeading = "%nCommands:%n",
    footer = {"", "Example:  mbrfs mount disk.img mnt; cat mnt/layout; mbrfs unmount mnt"})
final class Commands implements Callable<Integer> {
  private static final List<String> NAMES =
      List.of(
          "mount",
          "unmount",
          "ls",
          "cat",
          "write",
          "rm",
          "boot",
          "check",
          "repair",
          "scan",
          "create",
          "bootstrap");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  static boolean exists(String name) {
    return NAMES.contains(name) || name.equals("umount");
  }

  /** Knows only the command that is named, if one is: reflecting on all would slow each start. */
  static CommandLine parser(String firstArgument) {
    CommandLine parser = new CommandLine(new Commands());
    for (String name : NAMES.contains(firstArgument) ? List.of(firstArgument) : NAMES) {
      parser.addSubcommand(name, command(name));
    }
    return parser.setExpandAtFiles(false);
  }

  private static Callable<Integer> command(String name) {
    return switch (name) {
      case "mount" -> new MountCommand();
      case "unmount" -> new UnmountCommand();
      case "ls" -> new LsCommand();
      case "cat" -> new CatCommand();
      case "write" -> new WriteCommand();
      case "rm" -> new RmCommand();
      case "boot" -> new BootCommand();
      case "check" -> new CheckCommand();
      case "repair" -> new RepairCommand();
      case "scan" -> new ScanCommand();
      case "create" -> new CreateCommand();
      case "bootstrap" -> new BootstrapCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }

  @Override
  public Integer call() throws CommandException {
    throw new CommandException("no command was given; see mbrfs --help");
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"mbrfs " + Commands.class.getPackage().getImplementationVersion()};
    }
  }
}
