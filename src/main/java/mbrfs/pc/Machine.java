package mbrfs.pc;

import static mbrfs.x86.Reg.SP;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import mbrfs.x86.Cpu;
import mbrfs.x86.Fault;
import mbrfs.x86.Location;
import mbrfs.x86.Memory;
import mbrfs.x86.Site;
import mbrfs.x86.Unsupported;
import org.jspecify.annotations.Nullable;

/** A PC without its firmware: the processor, memory and devices, and the loop that drives them. */
public final class Machine implements Cpu.Listener {
  /** Whoever runs the machine. Each method may throw to end the run. */
  public interface Owner {
    /** Code at this address is about to run for the first time since it was written. */
    void entering(int physical);

    void pagingEnabled(boolean longMode);

    /** Called every so often. */
    void heartbeat();
  }

  public static final int ROM_SEGMENT = 0xf000;

  /** A write to this port from ROM calls the firmware. */
  public static final int FIRMWARE_PORT = 0xe2;

  private static final int MAX_OUTPUT = 1 << 20;
  private static final int MAX_NOTES = 20;
  private static final long LEAST_SURCHARGE_ALLOWED = 20_000_000;
  private static final int INTERRUPT_SURCHARGE = 20;
  private static final int HEARTBEAT = 100_000;

  public final Memory memory;
  public final Cpu cpu;
  public final Clock clock;
  public final Idle idle;
  public final Typist typist = new Typist(this);
  public final KeyboardController keyboard = new KeyboardController(this);
  public final SerialPort serial = new SerialPort(this);
  public final Vga vga = new Vga(this);
  public final Screen screen = new Screen(this);
  public final Pauses pauses = new Pauses(screen);
  final Cmos cmos = new Cmos(this);
  final Pic pic;
  final Pic secondPic;
  final Pit pit;

  private final Owner owner;
  private final Set<String> notes = new LinkedHashSet<>();
  private @Nullable Runnable firmware;
  private Location leftGuestAt = new Location(0, 0);
  private int output;
  private long bytesLoaded;
  private long nextHeartbeat;

  public Machine(Memory memory, Owner owner) {
    this.memory = memory;
    this.owner = owner;
    cpu = new Cpu(memory, new PortBus(this), this);
    clock = new Clock(cpu);
    idle = new Idle(this);
    pic = new Pic(cpu, Pic.BIOS_BASE, 0xb8);
    secondPic = new Pic(cpu, 0x70, 0x8e);
    pit = new Pit(this);
  }

  public void setFirmware(Runnable services) {
    firmware = services;
  }

  /** Runs until the machine stops, at the latest when the budget for all its runs is spent. */
  public Stop run(Budget budget) {
    try {
      while (true) {
        long nextLook = idle.look();
        serveInterrupts();
        checkBudget(budget.after(bytesLoaded));
        long nextEvent = Math.min(nextLook, clock.instructionsAt(pit.nextTick()));
        cpu.executor.run(Math.min(nextEvent, cpu.instructions() + HEARTBEAT));
      }
    } catch (Stop stop) {
      return stop;
    } catch (Unsupported unsupported) {
      String reason = "The code used " + unsupported.getMessage() + ", which is not emulated: ";
      return new Stop(Stop.Kind.UNSUPPORTED, reason + describe(cpu.executor.lastSite()) + ".");
    }
  }

  private void serveInterrupts() {
    while (true) {
      if (clock.now() >= pit.nextTick()) {
        pic.raise(Pic.TIMER);
        pit.schedule();
        keyboard.interrupt();
      }
      if (pic.isPending() && cpu.executor.acceptsInterrupt()) {
        int line = pic.acknowledge();
        idle.interrupting(line);
        leftGuestAt = position();
        cpu.charge(INTERRUPT_SURCHARGE);
        cpu.executor.interrupt(pic.base() + line);
      }
      if (!cpu.isHalted()) {
        cpu.executor.requestInterrupt(pic.isPending());
        return;
      }
      idle.halted();
    }
  }

  private void checkBudget(long budget) {
    cpu.setBudget(budget);
    if (cpu.instructions() >= budget
        || cpu.surcharge() >= Math.max(budget, LEAST_SURCHARGE_ALLOWED)) {
      String spentOn =
          cpu.instructions() >= budget ? "" : " on BIOS calls, faults and rewritten code";
      throw new Stop(
          Stop.Kind.LIMIT,
          "The budget ran out" + spentOn + " at " + position() + "; max-instructions raises it.");
    }
    if (cpu.instructions() + cpu.surcharge() >= nextHeartbeat) {
      nextHeartbeat = cpu.instructions() + cpu.surcharge() + HEARTBEAT;
      owner.heartbeat();
    }
  }

  /** Accounts for slow work, and makes sure that the budget is looked at soon. */
  public void charge(long instructions) {
    cpu.charge(instructions);
    cpu.executor.pause();
  }

  /** The guest got somewhere: it used a new part of a disk, or took a key. */
  public void progress() {
    idle.progress();
    typist.startOver();
    pauses.forget();
  }

  /** Accounts for a part of a disk that the guest has not used before. */
  public void countTransfer(int bytes) {
    bytesLoaded += bytes;
    progress();
  }

  /**
   * Comes before a change that no snapshot can take back. A trial ends here, and the guest is not
   * at rest.
   */
  public void irreversible() {
    idle.activity();
  }

  /** Accounts for a character that goes to the screen or the serial port. */
  public void countOutput() {
    idle.printed();
    if (++output > MAX_OUTPUT) {
      throw new Stop(Stop.Kind.LIMIT, "The code printed more than " + MAX_OUTPUT + " characters.");
    }
  }

  /** Keeps a sentence for the report on something that the machine could not do as asked. */
  public void note(String sentence) {
    if (notes.size() < MAX_NOTES) {
      notes.add(sentence);
    }
  }

  public List<String> notes() {
    return List.copyOf(notes);
  }

  public boolean isInRom() {
    return cpu.cs.base() + cpu.eip() >>> 16 == ROM_SEGMENT >>> 12;
  }

  /** The guest's latest instruction, even while the firmware is running. */
  public Location position() {
    Site site = cpu.executor.lastSite();
    return site == null || site.selector() == ROM_SEGMENT ? leftGuestAt : site.location();
  }

  /** Finds the instruction that called the firmware, from the frame on the stack. */
  public Location findCaller() {
    int frame = cpu.ss.base() + cpu.get(SP);
    int offset = memory.peek(frame, 2);
    int segment = memory.peek(frame + 2, 2);
    boolean afterInt = memory.peek(segment * 16 + offset - 2, 1) == 0xcd;
    leftGuestAt = new Location(segment, afterInt ? offset - 2 & 0xffff : offset);
    return leftGuestAt;
  }

  /** The reason to give for an exception that the guest has no handler for. */
  public Stop unhandled(Fault fault) {
    return new Stop(
        Stop.Kind.FAULT,
        "Nothing handles " + fault.what() + ": " + describe(cpu.executor.faultSite()) + ".");
  }

  private String describe(@Nullable Site site) {
    if (site == null || site.selector() == ROM_SEGMENT) {
      return "the BIOS call at " + position();
    }
    return (site.instruction().isInvalid() ? "the bytes" : site.text()) + " at " + site.location();
  }

  boolean enterFirmware() {
    if (firmware == null || !isInRom()) {
      return false;
    }
    firmware.run();
    return true;
  }

  @Override
  public void entering(int physical) {
    if (!isInRom() || memory.looksUntouched(physical, 2)) {
      owner.entering(physical);
    }
  }

  @Override
  public void pagingEnabled(boolean longMode) {
    owner.pagingEnabled(longMode);
  }

  @Override
  public void shutDown(Fault cause) {
    throw unhandled(cause);
  }
}
