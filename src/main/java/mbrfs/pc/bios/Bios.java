package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AX;

import java.util.List;
import mbrfs.pc.Clock;
import mbrfs.pc.Idle;
import mbrfs.pc.Machine;
import mbrfs.pc.Stop;
import mbrfs.x86.Cpu;
import mbrfs.x86.Fault;
import mbrfs.x86.Flags;
import mbrfs.x86.Memory;
import mbrfs.x86.Segment;

/** Sets a machine up as firmware leaves it, and passes each call to its service. */
public final class Bios {
  /**
   * How this firmware differs from others.
   *
   * @param isStrict whether it fails a transfer across a 64 KiB boundary, and an access past a
   *     limit
   */
  public record Quirks(boolean hasExtensions, boolean isStrict) {}

  /** Hears what the guest asks of the firmware. */
  public interface Observer {
    void called(BiosCall call);

    void printed(int character);
  }

  private static final int CALL_SURCHARGE = 100;

  private final Machine machine;
  private final Quirks quirks;
  private final Observer observer;
  private final DiskService disk;
  private final VideoService video;
  private final KeyboardService keyboard;
  private final ClockService clock;
  private final SystemService system;

  private Bios(Machine machine, List<Drive> drives, Quirks quirks, Observer observer) {
    this.machine = machine;
    this.quirks = quirks;
    this.observer = observer;
    disk = new DiskService(machine, drives, quirks);
    video = new VideoService(machine, observer);
    keyboard = new KeyboardService(machine);
    clock = new ClockService(machine);
    system = new SystemService(machine);
  }

  public static void install(
      Machine machine, List<Drive> drives, Quirks quirks, Observer observer) {
    Rom.install(machine.memory);
    DataArea.fill(machine.memory, drives);
    Bios bios = new Bios(machine, drives, quirks, observer);
    machine.memory.protect(Rom.VIDEO_ROM, Memory.MEBIBYTE);
    machine.memory.watchFirstPage(bios::dataAreaRead);
    machine.setFirmware(bios::enter);
  }

  /** Code that polls the data area waits for the same things as code that calls a service. */
  private void dataAreaRead(int address) {
    if (address >= Idle.TICK_COUNT && address < DataArea.MIDNIGHT) {
      machine.idle.clockRead(Clock.SECOND);
    } else if (address == DataArea.KEY_HEAD || address == DataArea.KEY_TAIL) {
      keyboard.poll();
    } else if (address == DataArea.SHIFT_FLAGS) {
      keyboard.pollModifier();
    }
  }

  private void enter() {
    Cpu cpu = machine.cpu;
    int vector = Rom.vectorAt(cpu.cs.base() + cpu.eip());
    Fault fault = cpu.executor.fault();
    if (vector < 0) {
      throw new Stop(Stop.Kind.RESTARTED, "The code jumped to the reset vector.");
    } else if (fault != null && fault.vector() == vector) {
      handle(fault);
    } else if (cpu.isProtected()) {
      throw new Stop(Stop.Kind.FAULT, "The code called the BIOS in protected mode.");
    } else if (vector == 0x08) {
      clock.tick();
    } else if (vector == 0x09) {
      keyboard.receive();
    } else {
      call(vector);
    }
  }

  /** Lenient firmware lets real-mode code go past a segment's limit, as QEMU does. */
  private void handle(Fault fault) {
    Segment segment = fault.exceeded();
    if (segment == null || quirks.isStrict() || machine.cpu.isProtected() || !segment.widen()) {
      throw machine.unhandled(fault);
    }
    machine.note(
        "The code went past the limit of "
            + segment.name()
            + " at "
            + machine.findCaller()
            + ", on which a real processor faults; so does firmware=strict.");
  }

  private void call(int vector) {
    BiosCall call = new BiosCall(machine, vector);
    machine.charge(CALL_SURCHARGE);
    if (!serve(call)) {
      // The call is made again after the next interrupt.
      machine.cpu.setEip(machine.cpu.eip() - Rom.TRAP_LENGTH);
      machine.cpu.flags.set(Flags.INTERRUPT, Flags.INTERRUPT);
      return;
    }
    call.finish();
    if (call.isUnknown()) {
      machine.note("The BIOS has no " + call.name() + ", called at " + call.caller() + ".");
    }
    observer.called(call);
    if (vector == 0x18) {
      throw new Stop(Stop.Kind.GAVE_UP, "The code gave up with INT 18h at " + call.caller() + ".");
    } else if (vector == 0x19) {
      throw new Stop(
          Stop.Kind.RESTARTED,
          "The code asked to boot again with INT 19h at " + call.caller() + ".");
    }
  }

  /** False means that the service has to wait. */
  private boolean serve(BiosCall call) {
    switch (call.vector()) {
      case 0x10 -> video.serve(call);
      case 0x11 -> report(call, "get the equipment list", DataArea.EQUIPMENT);
      case 0x12 -> report(call, "get the size of low memory", DataArea.MEMORY_KIB);
      case 0x13 -> disk.serve(call);
      case 0x14 -> {
        return SerialService.serve(call, machine.serial);
      }
      case 0x15 -> {
        return system.serve(call);
      }
      case 0x16 -> {
        return keyboard.serve(call);
      }
      case 0x18 -> call.describe("give up");
      case 0x19 -> call.describe("boot again");
      case 0x1a -> clock.serve(call);
      default -> call.unknown();
    }
    return true;
  }

  private void report(BiosCall call, String what, int address) {
    call.describe(what);
    call.out(AX, machine.memory.peek(address, 2));
  }
}
