package mbrfs.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Optional;
import mbrfs.boot.BootOptionException;
import mbrfs.boot.BootOptions;
import mbrfs.boot.BootResult;
import org.jspecify.annotations.Nullable;

/** {@code emulate-boot}, which is this node, and the files of {@code boot/}. */
final class BootFiles implements Node {
  /** The size that sysfs gives. With 0, tar would store the file without opening it. */
  private static final int UNKNOWN_SIZE = 4096;

  private final BootRuns runs;
  private volatile @Nullable BootOptions chosen;

  BootFiles(BootRuns runs) {
    this.runs = runs;
  }

  Directory directory() {
    Entries boot = new Entries();
    boot.addText("outcome", () -> bare().outcome().label() + "\n");
    boot.addText(
        "verdict",
        () -> (options().failOn().isPresent() ? result() : bare()).verdict().label() + "\n");
    boot.addText("screen", () -> bare().screen());
    boot.add("screen.png", () -> new GeneratedFile(() -> bare().png()));
    boot.addText("state", () -> runs.state(options()));
    boot.addText("serial", () -> bare().serial());
    boot.addText("trace", () -> bare().trace());
    boot.add("memory.bin", () -> new GeneratedFile(() -> bare().memory()));
    boot.addText("matrix", () -> runs.matrix(options()).text());
    boot.addText("report.json", () -> result().json());
    return boot;
  }

  /** Listing the root must not start a run, so this is exact only after the file was opened. */
  @Override
  public long size() {
    return runs.latest().map(run -> run.report().getBytes(UTF_8).length).orElse(UNKNOWN_SIZE);
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return Optional.empty();
  }

  @Override
  public Handle open(Access access) throws IOException {
    Content report = Content.of(() -> result().report());
    return access == Access.READ
        ? new Snapshot(report)
        : new DraftHandle(new TextDraft(TextDraft.Form.OPTIONS, report, new Choice(), access));
  }

  private BootResult result() throws IOException {
    return runs.result(options());
  }

  private BootResult bare() throws IOException {
    return runs.bareResult(options());
  }

  private BootOptions options() {
    BootOptions options = chosen;
    return options == null ? BootOptions.DEFAULTS : options;
  }

  /** The options written through one open file. */
  private final class Choice implements TextTarget {
    private @Nullable BootOptions replaced;

    @Override
    public void check(String text) throws IOException {
      runs.check(parse(text));
    }

    @Override
    public void apply(String text) throws IOException {
      BootOptions options = parse(text);
      runs.check(options);
      if (options.commit()) {
        runs.result(options);
      }
      if (replaced == null) {
        replaced = options();
      }
      chosen = options.withoutCommit();
    }

    @Override
    public void undo() {
      if (replaced != null) {
        chosen = replaced;
      }
    }

    @Override
    public void settle() {
      replaced = null;
    }

    private static BootOptions parse(String text) throws Refusal {
      try {
        return BootOptions.parse(text);
      } catch (BootOptionException e) {
        throw BootRuns.invalid(e);
      }
    }
  }
}
