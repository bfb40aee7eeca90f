package mbrfs.tree;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import mbrfs.boot.Boot;
import mbrfs.boot.BootOptionException;
import mbrfs.boot.BootOptions;
import mbrfs.boot.BootResult;
import mbrfs.boot.Gdb;
import mbrfs.boot.Matrix;
import mbrfs.boot.Unexplained;
import mbrfs.boot.debug.DebugException;
import mbrfs.boot.debug.SymbolFiles;
import mbrfs.disk.Disk;
import mbrfs.disk.Patch;
import mbrfs.disk.Recorder;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/**
 * Runs the emulator on the image. A result serves again for as long as the options, the symbols,
 * and every sector that its run read, stay the same.
 */
public final class BootRuns {
  private interface Emulation<T> {
    T run(List<Disk> disks, BootOptions options, BooleanSupplier cancelled)
        throws IOException, BootOptionException;
  }

  private interface Work<T> {
    T result() throws IOException, BootOptionException;
  }

  private record Run<T>(BootOptions options, List<Recorder> disks, T result) {
    boolean holdsFor(BootOptions wanted) throws IOException {
      for (Recorder disk : disks) {
        if (!wanted.equals(options) || !disk.isCurrent()) {
          return false;
        }
      }
      return true;
    }
  }

  private final LiveImage image;
  private final List<Disk> disks = new ArrayList<>();
  private final Caller caller;

  /** One machine at a time, which bounds the memory and lets readers share a run. */
  private final Lock machine = new ReentrantLock();

  private volatile SymbolFiles symbolFiles = new SymbolFiles(List.of());
  private volatile @Nullable Run<Unexplained> latest;

  /** What the latest run has proved to be, if someone has asked. */
  private volatile @Nullable BootResult explained;

  private volatile @Nullable Run<Matrix> latestMatrix;
  private volatile @Nullable Run<String> latestState;

  BootRuns(LiveImage image, List<? extends Disk> attached, Caller caller) {
    this.image = image;
    this.caller = caller;
    disks.add(image.reader());
    disks.addAll(attached);
  }

  /** Takes names from these files, as they are at each run. Throws if one is of no use now. */
  public void useSymbols(List<Path> files) throws Refusal {
    symbolFiles = new SymbolFiles(files);
    withSymbols(BootOptions.DEFAULTS);
  }

  private BootOptions withSymbols(BootOptions options) throws Refusal {
    try {
      return options.withSymbols(symbolFiles.read());
    } catch (BootOptionException | DebugException e) {
      throw invalid(e);
    }
  }

  /** Lets GDB drive a boot through the streams, until it leaves. */
  public void serveGdb(BootOptions options, InputStream in, OutputStream out)
      throws IOException, BootOptionException {
    Gdb.serve(disks, withSymbols(options), in, out);
  }

  /** Throws where the options do not suit these disks. */
  public void check(BootOptions options) throws IOException {
    Optional<Refusal> protection = image.writeProtection();
    if (options.commit() && protection.isPresent()) {
      throw new Refusal(
          Reason.READ_ONLY_IMAGE, "commit=yes cannot be done: " + protection.get().getMessage());
    }
    try {
      Boot.validate(disks, withSymbols(options));
    } catch (BootOptionException e) {
      throw invalid(e);
    }
  }

  /** With {@code commit=yes}, the guest's writes are in the image when this returns. */
  public BootResult result(BootOptions options) throws IOException {
    awaitMachine();
    try {
      Run<Unexplained> run = boot(options);
      BootResult result = explained;
      result = result != null ? result : emulate(run.result::explained);
      explained = result;
      if (options.commit()) {
        image.commit(overlay -> keepWrites(run.result.bare(), overlay));
      }
      return result;
    } finally {
      machine.unlock();
    }
  }

  /** As {@link Unexplained#bare}. Nothing is committed. */
  BootResult bareResult(BootOptions options) throws IOException {
    awaitMachine();
    try {
      return boot(options).result.bare();
    } finally {
      machine.unlock();
    }
  }

  private Run<Unexplained> boot(BootOptions options) throws IOException {
    Run<Unexplained> earlier = options.commit() ? null : latest;
    Run<Unexplained> run = run(earlier, options, Boot::once);
    if (earlier == null || !run.result.equals(earlier.result)) {
      explained = null;
      latest = run;
    }
    return run;
  }

  public Matrix matrix(BootOptions options) throws IOException {
    awaitMachine();
    try {
      Run<Matrix> run = run(latestMatrix, options, Boot::matrix);
      latestMatrix = run;
      return run.result;
    } finally {
      machine.unlock();
    }
  }

  String state(BootOptions options) throws IOException {
    awaitMachine();
    try {
      Run<String> run = run(latestState, options, Boot::state);
      latestState = run;
      return run.result;
    } finally {
      machine.unlock();
    }
  }

  public boolean hasRun() {
    return latest != null;
  }

  /** The last result, if it has been explained. It may be out of date. Starts no run. */
  Optional<BootResult> latest() {
    return Optional.ofNullable(explained);
  }

  private static void keepWrites(BootResult result, Disk overlay) throws IOException {
    for (Patch patch : result.writes()) {
      if (!patch.fits(overlay)) {
        throw new Refusal(
            Reason.STALE, "the image changed during the run, so nothing was kept; run it again");
      }
      patch.applyTo(overlay);
    }
  }

  private <T> Run<T> run(@Nullable Run<T> earlier, BootOptions chosen, Emulation<T> emulation)
      throws IOException {
    BootOptions options = withSymbols(chosen);
    if (earlier != null && earlier.holdsFor(options)) {
      return earlier;
    }
    List<Recorder> recorded = new ArrayList<>();
    for (Disk disk : disks) {
      recorded.add(new Recorder(disk));
    }
    T result = emulate(() -> emulation.run(List.copyOf(recorded), options, caller::hasGivenUp));
    return new Run<>(options, recorded, result);
  }

  private static <T> T emulate(Work<T> work) throws IOException {
    try {
      return work.result();
    } catch (BootOptionException e) {
      throw invalid(e);
    } catch (CancellationException e) {
      throw interrupted();
    }
  }

  private void awaitMachine() throws Refusal {
    try {
      while (!machine.tryLock(50, TimeUnit.MILLISECONDS)) {
        if (caller.hasGivenUp()) {
          throw interrupted();
        }
      }
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  static Refusal invalid(Exception e) {
    return new Refusal(Reason.INVALID, String.valueOf(e.getMessage()));
  }

  private static Refusal interrupted() {
    return new Refusal(Reason.INTERRUPTED, "the run was interrupted; read it again to start over");
  }
}
