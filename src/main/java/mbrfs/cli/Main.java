package mbrfs.cli;

import java.util.ArrayList;
import java.util.List;
import mbrfs.boot.BootOptionException;
import mbrfs.fuse.MountException;
import mbrfs.tree.Refusal;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Every failure ends as one line on standard error and exit code 2. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(run(arguments));
  }

  static int run(String... given) {
    String[] arguments = isFromMountHelper(given) ? asMountCommand(given) : withValueLast(given);
    try {
      return Commands.parser(arguments.length == 0 ? "" : arguments[0])
          .setParameterExceptionHandler((e, unused) -> Terminal.fail(usageError(e)))
          .setExecutionExceptionHandler((e, command, parsed) -> Terminal.fail(describe(e)))
          .execute(arguments);
    } catch (RuntimeException | Error e) {
      return Terminal.fail(describe(e));
    }
  }

  /** For {@code mount -t fuse.mbrfs}, mount.fuse runs {@code mbrfs IMAGE DIR -o OPTIONS}. */
  private static boolean isFromMountHelper(String[] arguments) {
    return arguments.length == 4 && arguments[2].equals("-o") && !Commands.exists(arguments[0]);
  }

  private static String[] asMountCommand(String[] helper) {
    return new String[] {"mount", "-o", helper[3], "--", helper[0], helper[1]};
  }

  /** The parser would take the VALUE {@code -1G} for an option. */
  private static String[] withValueLast(String[] arguments) {
    List<String> words = new ArrayList<>(List.of(arguments));
    if (words.indexOf("write") == 0 && !words.contains("--")) {
      for (int i = words.size() - 1; i > 2; i--) {
        if (words.get(i).matches("-\\d[\\w.]*")) {
          words.addAll(List.of("--", words.remove(i)));
          break;
        }
      }
    }
    return words.toArray(String[]::new);
  }

  private static String usageError(ParameterException e) {
    String problem = String.valueOf(e.getMessage());
    if (e instanceof UnmatchedArgumentException unmatched
        && e.getCommandLine().getParent() == null
        && !unmatched.isUnknownOption()) {
      problem = "'" + unmatched.getUnmatched().get(0) + "' is not a command";
    }
    return problem + "; see " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
  }

  static String describe(Throwable failure) {
    boolean explainsItself =
        failure instanceof MountException
            || failure instanceof BootOptionException
            || failure instanceof CommandException;
    return explainsItself ? String.valueOf(failure.getMessage()) : Refusal.of(failure).getMessage();
  }
}
