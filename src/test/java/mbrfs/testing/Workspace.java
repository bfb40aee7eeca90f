package mbrfs.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A fresh directory for each test, with a shell in it. Whatever is mounted below it is unmounted
 * afterwards. Use it as a {@code @RegisterExtension} field.
 */
public final class Workspace implements BeforeEachCallback, AfterEachCallback {
  private Path directory;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    directory = Files.createTempDirectory("mbrfs-test").toRealPath();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    ok(
        """
        { grep -F " $PWD/" /proc/self/mounts || true; } | tac | while read -r _ point _; do
          fusermount -uz "$(printf %b "${point//\\\\/\\\\0}")"
        done
        chmod -R u+rwX . && rm -rf --one-file-system "$PWD"
        """);
  }

  /** For tests that need loop devices or namespaces. In CI they run, and fail, regardless. */
  public void requireRoot() {
    assumeTrue(System.getenv("CI") != null || ok("id -u").equals("0"), "needs root");
  }

  public Path path(String name) {
    return directory.resolve(name);
  }

  /** Builds one of {@link Images} as {@code disk.img}. */
  public void image(String name) {
    Images.make(directory, name, "disk.img");
  }

  /** Builds {@code disk.img} and mounts it on {@code mnt}. */
  public void mount(String imageName, String... options) {
    image(imageName);
    ok("mbrfs mount disk.img mnt " + String.join(" ", options));
  }

  public String ok(String script) {
    return new Shell(directory).ok(script);
  }

  public String fails(String script) {
    return new Shell(directory).fails(script);
  }

  public Shell.Result run(String script) {
    return new Shell(directory).run(script);
  }

  /** Runs a command that must end as mbrfs's errors do, and returns its one line. */
  public String refused(String script) {
    Shell.Result result = run(script);
    assertThat(result.status()).as("%s%n%s", script, result.err()).isEqualTo(2);
    assertThat(result.err().strip()).hasLineCount(1).startsWith("mbrfs: ").contains("; ");
    return result.err().strip();
  }

  public String lastError() {
    return ok("cat mnt/last-error");
  }

  public boolean hasMounts() {
    return ok("cat /proc/self/mounts").contains(" " + directory + "/");
  }

  /** The ranges of {@code disk.img} that an action changes, such as {@code 440-443}. */
  public List<String> changes(Runnable action) throws IOException {
    byte[] before = Files.readAllBytes(path("disk.img"));
    action.run();
    byte[] after = Files.readAllBytes(path("disk.img"));
    assertThat(after.length).as("the image's length").isEqualTo(before.length);
    List<String> ranges = new ArrayList<>();
    for (int at = nextDifference(before, after, 0);
        at >= 0;
        at = nextDifference(before, after, at)) {
      int first = at;
      while (at < before.length && before[at] != after[at]) {
        at++;
      }
      ranges.add(at - 1 == first ? Integer.toString(first) : first + "-" + (at - 1));
    }
    return ranges;
  }

  /** Runs a script that must fail and leave {@code disk.img} as it was. Returns its errors. */
  public String failsHarmlessly(String script) throws IOException {
    StringBuilder errors = new StringBuilder();
    assertThat(changes(() -> errors.append(fails(script)))).as(script).isEmpty();
    return errors.toString();
  }

  private static int nextDifference(byte[] before, byte[] after, int from) {
    int offset = Arrays.mismatch(before, from, before.length, after, from, after.length);
    return offset < 0 ? -1 : from + offset;
  }
}
