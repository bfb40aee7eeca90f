package mbrfs.boot;

import com.github.icedland.iced.x86.FlowControl;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import mbrfs.boot.hazard.BootSector;
import mbrfs.boot.hazard.Inspector;
import mbrfs.codec.Bytes;
import mbrfs.codec.Geometry;
import mbrfs.codec.Mbr;
import mbrfs.pc.Machine;
import mbrfs.pc.Stop;
import mbrfs.pc.bios.Bios;
import mbrfs.pc.bios.BiosCall;
import mbrfs.pc.bios.Drive;
import mbrfs.pc.bios.Transfer;
import mbrfs.x86.Cpu;
import mbrfs.x86.Registers;
import mbrfs.x86.Site;
import org.jspecify.annotations.Nullable;

/** One machine, from power-on through the boot sequence to an outcome. */
final class Session implements Machine.Owner, Bios.Observer {
  /**
   * Ways to run again what the options ask for.
   *
   * @param segmented whether sector 0 is entered as 07C0:0000
   * @param typesAhead whether a key is there at the first look
   */
  record Variant(boolean segmented, boolean typesAhead) {}

  private static final int MAX_STAGES = 64;

  private final List<BootDisk> disks;
  private final BootOptions options;
  private final Variant variant;
  private final BooleanSupplier cancelled;
  private final Machine machine;
  private final Cpu cpu;
  private final Sectors sectors;
  private final LinuxVersions versions = new LinuxVersions();
  private final LinuxEntry linux;
  private final Inspector inspector;
  private final Trace trace = new Trace();
  private final Watchers watchers;
  private final List<Stage> stages = new ArrayList<>();
  private @Nullable Kernel kernel;

  Session(List<BootDisk> disks, BootOptions options, Variant variant, BooleanSupplier cancelled)
      throws IOException {
    this.disks = disks;
    this.options = options;
    this.variant = variant;
    this.cancelled = cancelled;
    machine = new Machine(PowerOn.memory(options.firmware()), this);
    cpu = machine.cpu;
    sectors = new Sectors(machine.memory);
    linux = new LinuxEntry(cpu, versions);
    List<Drive> drives = new ArrayList<>();
    Set<Integer> numbers = new HashSet<>();
    for (BootDisk disk : disks) {
      drives.add(disk.drive());
      numbers.add(disk.drive().number());
    }
    if (BootDisk.isShifted(options)) {
      drives.add(new Drive(Drive.FIRST_HARD_DISK, new EmptyDisk(), Geometry.STANDARD, 0));
    }
    inspector = new Inspector(machine, numbers);
    watchers = new Watchers(machine, inspector, options.trace() ? trace : null);
    Bios.install(machine, drives, options.firmware().quirks(), this);
    machine.typist.give(options.keys(), variant.typesAhead());
  }

  Run run(List<BootDisk> sequence) throws IOException {
    Ending ending;
    try {
      ending = bootInTurn(sequence);
    } catch (Ending reached) {
      ending = reached;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    inspector.finish(ending.outcome() != Outcome.LIMIT);
    trace.add(ending.outcome().label() + ": " + ending.reason());
    return new Run(
        options,
        ending,
        stages,
        kernel,
        inspector.hazards(),
        inspector.entryDependence(),
        Output.of(machine, ending.outcome()),
        machine.notes(),
        trace,
        new Run.Totals(
            cpu.instructions(),
            machine.clock.now(),
            machine.typist.keysLeft(),
            machine.typist.wasPolled()),
        disks.get(0).drive().overlay().changes(),
        machine.memory.firstMebibyte());
  }

  private Ending bootInTurn(List<BootDisk> sequence) {
    Ending gaveUp = null;
    for (BootDisk disk : sequence) {
      byte[] sector = disk.drive().read(0, 1);
      Optional<String> refusal = disk.refusal(options.firmware(), sector);
      if (refusal.isPresent()) {
        add(Stage.Kind.REFUSED, Stage.Origin.of(disk, 0, 0)).refusal = refusal.get();
        continue;
      }
      Stop stop = boot(disk, sector);
      if (stop.kind() != Stop.Kind.GAVE_UP) {
        return Ending.of(stop);
      }
      gaveUp = Ending.of(stop);
      stage().gaveUp = true;
    }
    String refused =
        "The firmware refused "
            + (sequence.size() == 1 ? "the disk: " + stage().refusal : "every disk")
            + ".";
    return gaveUp != null ? gaveUp : new Ending(Outcome.NOT_BOOTABLE, refused);
  }

  private Stop boot(BootDisk disk, byte[] sector) {
    inspector.finish(true);
    machine.memory.load(PowerOn.LOAD_ADDRESS, sector);
    PowerOn.enter(cpu, options.firmware(), variant.segmented(), disk.drive().number());
    machine.progress();
    Sectors.Read read = new Sectors.Read(disk, 0, 0, PowerOn.LOAD_ADDRESS, sector);
    add(Stage.Kind.FIRST_SECTOR, read.originAt(0));
    sectors.begin(read);
    inspector.poweredOn(record(read, PowerOn.LOAD_ADDRESS));
    watchers.update();
    return machine.run(options.maxInstructions());
  }

  private BootSector record(Sectors.Read read, int address) {
    return new BootSector(
        stages.size(),
        read.disk.drive().number(),
        read.lba,
        read.disk.table(),
        address,
        Bytes.of(read.data));
  }

  private Stage add(Stage.Kind kind, Stage.Origin origin) {
    if (stages.size() == MAX_STAGES) {
      throw new Ending(
          Outcome.LIMIT, "Boot records went on loading each other, " + MAX_STAGES + " times.");
    }
    Stage stage = new Stage(kind, origin, new Registers(cpu));
    stages.add(stage);
    trace.add(
        "stage "
            + stages.size()
            + ": "
            + stage.name()
            + ", "
            + stage.source()
            + (kind == Stage.Kind.REFUSED ? ", refused" : ""));
    return stage;
  }

  private Stage stage() {
    return stages.get(stages.size() - 1);
  }

  @Override
  public void entering(int physical) {
    inspector.entering(physical);
    if (machine.memory.looksUntouched(physical, Mbr.SIZE) && !sectors.wasLoaded(physical)) {
      throw ranAstray();
    }
    if (!cpu.isProtected()) {
      followBootRecords(physical);
    }
    if (cpu.cs.isBig() && options.until() == BootOptions.Until.PROTECTED_MODE) {
      throw new Ending(
          Outcome.PROTECTED_MODE, "The first 32-bit code was entered at " + cpu.location() + ".");
    }
    kernel = linux.at(physical);
    kernel = kernel != null ? kernel : MultibootEntry.at(cpu, physical);
    if (kernel != null) {
      throw new Ending(Outcome.KERNEL, "A kernel was entered at " + cpu.location() + ".");
    }
    if (stage().isBootSector()) {
      followLoader(physical);
    }
    if (cpu.cs.isBig() && stage().wide == null) {
      stage().wide = cpu.location();
      trace.add("32-bit code at " + cpu.location());
      inspector.finish(true);
    }
    watchers.update();
  }

  private Ending ranAstray() {
    Site last = cpu.lastSite();
    String how =
        last == null || last.instruction().getFlowControl() == FlowControl.NEXT
            ? ""
            : ", after " + last.text() + " at " + last.location();
    return new Ending(
        Outcome.FAULT,
        "Execution ran into memory that nothing loaded, at " + cpu.location() + how + ".");
  }

  private void followBootRecords(int physical) {
    Sectors.Read read = sectors.recordAt(physical);
    if (read == null) {
      return;
    }
    Stage stage = add(Stage.Kind.BOOT_RECORD, read.originAt(0));
    sectors.begin(new Sectors.Read(read.disk, read.lba, read.partition, physical, read.data));
    inspector.handedOver(record(read, physical));
    if (options.until() == BootOptions.Until.HANDOFF && read.partition != 0) {
      throw new Ending(
          Outcome.HANDOFF,
          Words.capitalised(stage.name()) + " was entered at " + cpu.location() + ".");
    }
  }

  private void followLoader(int physical) {
    Stage.Origin origin = sectors.loaderAt(physical);
    if (origin != null) {
      add(Stage.Kind.LOADER, origin);
      inspector.finish(true);
    }
  }

  @Override
  public void pagingEnabled(boolean longMode) {
    String what = longMode ? "Long mode" : "Paging";
    kernel =
        new Kernel(what.toLowerCase(Locale.ROOT), cpu.cs.base() + cpu.eip(), "", "", 0, List.of());
    throw new Ending(Outcome.KERNEL, what + " was switched on at " + machine.position() + ".");
  }

  @Override
  public void heartbeat() {
    watchers.update();
    if (cancelled.getAsBoolean()) {
      throw new CancellationException("the run was interrupted");
    }
  }

  @Override
  public void called(BiosCall call) {
    trace.add(call);
    inspector.called(call);
    Transfer transfer = call.transfer();
    if (transfer == null) {
      return;
    }
    stage().add(transfer);
    for (BootDisk disk : disks) {
      if (disk.drive().number() == transfer.drive() && transfer.isSuccessfulRead()) {
        byte[] data = machine.memory.bytes(transfer.address(), transfer.length());
        sectors.add(disk, transfer, data);
        versions.notice(disk.drive(), transfer.lba(), data);
      }
    }
  }

  @Override
  public void printed(int character) {
    stage().print(character);
  }
}
