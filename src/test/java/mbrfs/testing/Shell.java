package mbrfs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs bash scripts in one directory, with a time limit and the launcher on the PATH. */
public record Shell(Path directory) {
  public static final Path PROJECT = Path.of("").toAbsolutePath();
  private static final int LIMIT_SECONDS = 120;

  /** What a script did. */
  public record Result(int status, String out, String err) {}

  /** Runs a script that must succeed, and returns its output without surrounding blanks. */
  public String ok(String script) {
    Result result = run(script);
    assertThat(result.status()).as("%s%n%s%s", script, result.out(), result.err()).isZero();
    return result.out().strip();
  }

  /** Runs a script that must fail, and returns its error output. A missing tool does not count. */
  public String fails(String script) {
    Result result = run(script);
    assertThat(result.status()).as("%s%n%s%s", script, result.out(), result.err()).isNotIn(0, 127);
    return result.err().strip();
  }

  /** Runs a script, which stops at its first failing command. */
  public Result run(String script) {
    try {
      Path out = Files.createTempFile("shell", ".out");
      Path err = Files.createTempFile("shell", ".err");
      try {
        return new Result(await(script, out, err), text(out), text(err));
      } finally {
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private int await(String script, Path out, Path err) throws IOException, InterruptedException {
    // A build that was started in the background ignores SIGINT, and its children would too.
    ProcessBuilder builder =
        new ProcessBuilder(
                "env", "--default-signal=INT", "bash", "-e", "-o", "pipefail", "-c", script)
            .directory(directory.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    String tools = PROJECT.resolve("src/test/bin").toString();
    String path = tools + ":" + System.getenv("PATH") + ":/usr/sbin:/sbin";
    builder.environment().put("PATH", path);
    builder.environment().put("LC_ALL", "C.UTF-8");
    builder.environment().put("XDG_STATE_HOME", PROJECT.resolve("target/state").toString());
    Process process = builder.start();
    if (!process.waitFor(LIMIT_SECONDS, TimeUnit.SECONDS)) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      throw new AssertionError("no end after " + LIMIT_SECONDS + " s: " + script + text(err));
    }
    return process.exitValue();
  }

  private static String text(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }
}
