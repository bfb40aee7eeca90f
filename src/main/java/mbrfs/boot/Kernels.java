package mbrfs.boot;

import java.util.List;
import java.util.Locale;
import mbrfs.codec.Bytes;
import mbrfs.pc.Clock;
import mbrfs.pc.Machine;
import mbrfs.pc.bios.Drive;
import mbrfs.x86.Cpu;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/** Decides whether a run has got to a kernel: by a boot protocol, or by paging that works. */
final class Kernels {
  private static final long INSTRUCTIONS_WITH_PAGING = 20_000_000;
  private static final int SECONDS_WITH_PAGING = 10;
  private static final int FIRST_BYTES = 8;

  private final Machine machine;
  private final Cpu cpu;
  private final ReadLog reads = new ReadLog();
  private final LinuxVersions versions = new LinuxVersions();
  private final MultibootHeaders headers;
  private final LinuxLoad load;
  private final LinuxEntry linux;
  private final MultibootEntry multiboot;
  private @Nullable Kernel kernel;

  /** A sentence on where paging was first switched on, if it was. */
  private @Nullable String paging;

  private long pagingSince;

  Kernels(Machine machine, @Nullable Span doubt) {
    this.machine = machine;
    cpu = machine.cpu;
    headers = new MultibootHeaders(machine.memory, reads);
    load = new LinuxLoad(machine, reads, doubt);
    linux = new LinuxEntry(cpu, versions, load);
    multiboot = new MultibootEntry(cpu, headers);
  }

  void read(Drive drive, long lba, byte[] data) {
    reads.add(drive, lba, data.length / drive.sectorSize());
    versions.notice(drive, lba, data);
    load.notice(data);
    headers.moreWasRead();
  }

  /** Throws an {@link Ending} if the code that is about to run is a kernel's entry. */
  void entering(int physical) {
    Kernel entered = linux.at(physical);
    entered = entered != null ? entered : multiboot.at(physical);
    if (entered != null) {
      String entry = "A kernel was entered at " + cpu.location();
      requireCode(physical, entry);
      kernel = entered;
      throw new Ending(Outcome.KERNEL, entry + ".");
    }
  }

  void pagingEnabled(boolean longMode) {
    if (paging == null) {
      String what = longMode ? "Long mode" : "Paging";
      paging = what + " was switched on at " + machine.position() + ".";
      pagingSince = cpu.instructions();
      kernel = bare(what.toLowerCase(Locale.ROOT), cpu.cs.base() + cpu.eip());
      machine.stopAfter(INSTRUCTIONS_WITH_PAGING, SECONDS_WITH_PAGING * Clock.SECOND);
    }
  }

  Ending longModeEntered(long address, int physical) {
    String entry = "first 64-bit instruction is at 0x" + Long.toHexString(address);
    requireCode(physical, "The " + entry);
    Kernel entered = linux.atWideEntry(physical);
    kernel = entered != null ? entered : bare("long mode", (int) address);
    return new Ending(Outcome.KERNEL, "Long mode was switched on, and its " + entry + ".");
  }

  /** A kernel's first instruction is not run, so it has to be looked at. */
  private void requireCode(int physical, String entry) {
    if (!Memory.has(physical)) {
      throw new Ending(Outcome.FAULT, entry + ", where the machine has no memory.");
    }
    if (Bytes.of(machine.memory.bytes(physical, FIRST_BYTES)).isZero()
        || machine.memory.looksUntouched(physical, FIRST_BYTES)) {
      throw new Ending(Outcome.FAULT, entry + ", but no code was loaded there.");
    }
  }

  private static Kernel bare(String protocol, int entry) {
    return new Kernel(protocol, entry, "", "", 0, List.of());
  }

  /** Code that switches paging off again and gives up was a loader, and no kernel. */
  boolean forgetsPaging(Ending ending) {
    if (ending.outcome() == Outcome.BOOT_FAILED && !cpu.isPaging()) {
      paging = null;
      kernel = null;
      machine.goOn();
    }
    return paging == null;
  }

  /** Once paging is on, only a fault tells against the kernel. */
  Ending judge(Ending ending) {
    if (ending.outcome() == Outcome.FAULT) {
      kernel = null;
    }
    if (paging == null || ending.outcome().verdict() == Verdict.PASS) {
      return ending;
    }
    if (ending.outcome() == Outcome.FAULT) {
      return new Ending(Outcome.FAULT, paging + " " + ending.reason());
    }
    String then =
        ending.outcome() == Outcome.LIMIT
            ? "The code was followed for "
                + Words.count(cpu.instructions() - pagingSince, "more instruction")
                + ", without a fault."
            : ending.reason();
    return new Ending(Outcome.KERNEL, paging + " " + then);
  }

  @Nullable Kernel kernel() {
    return kernel;
  }

  @Nullable Span doubt() {
    return kernel == null ? null : load.doubt();
  }
}
