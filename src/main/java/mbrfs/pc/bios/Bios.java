package mbrfs.pc.bios;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.SP;

import java.util.ArrayList;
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
import mbrfs.x86.Stateful;
import mbrfs.x86.Unsupported;

/** Sets a machine up as firmware leaves it, and passes each call to its service. */
public final class Bios implements Stateful {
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

    /** The guest has moved a sector through the ATA ports, or failed to. */
    default void transferred(Transfer transfer, byte[] data) {}
  }

  /** Keeps what happens in a trial from the observer. */
  private record Discreet(Machine machine, Observer observer) implements Observer {
    @Override
    public void called(BiosCall call) {
      if (!machine.isInTrial()) {
        observer.called(call);
      }
    }

    @Override
    public void printed(int character) {
      if (!machine.isInTrial()) {
        observer.printed(character);
      }
    }
  }

  /** The way in from the ROM's traps, through which a snapshot also finds the services. */
  private record Entrance(Bios bios) implements Runnable, Stateful {
    @Override
    public void run() {
      bios.enter();
    }
  }

  private static final int CALL_SURCHARGE = 100;
  private static final long CALL_TIME = 2 * Clock.MICROSECOND;
  private static final int FIRST_PIC = 0x20;
  private static final int SECOND_PIC = 0xa0;
  private static final int END_OF_INTERRUPT = 0x20;
  private static final int DISK_INTERRUPT = 0x76;

  private final Machine machine;
  private final Quirks quirks;
  private final Observer observer;
  private final DiskService disk;
  private final VideoService video;
  private final KeyboardService keyboard;
  private final ClockService clock;
  private final WaitService waits;
  private final SerialService serial;
  private final SystemService system;

  private Bios(Machine machine, List<Drive> drives, Quirks quirks, Observer observer) {
    this.machine = machine;
    this.quirks = quirks;
    this.observer = new Discreet(machine, observer);
    Traffic traffic = new Traffic(machine, drives);
    List<WiredDrive> wired = new ArrayList<>();
    for (Drive drive : drives) {
      if (!drive.isFloppy()) {
        wired.add(new WiredDrive(drive, traffic, observer));
      }
    }
    machine.connect(wired);
    disk = new DiskService(machine, drives, quirks, traffic);
    video = new VideoService(machine, this.observer);
    keyboard = new KeyboardService(machine);
    clock = new ClockService(machine);
    waits = new WaitService(machine);
    serial = new SerialService(machine);
    system = new SystemService(machine, waits);
  }

  public static void install(
      Machine machine, List<Drive> drives, Quirks quirks, Observer observer) {
    Rom.install(machine.memory);
    DataArea.fill(machine.memory, drives);
    Bios bios = new Bios(machine, drives, quirks, observer);
    machine.memory.protect(Rom.VIDEO_ROM, Memory.MEBIBYTE);
    machine.memory.watchFirstPage(bios::dataAreaRead);
    machine.setFirmware(new Entrance(bios));
  }

  /** Code that polls the data area waits for the same things as code that calls a service. */
  private void dataAreaRead(int address) {
    if (address > Idle.TICK_COUNT - 4 && address <= DataArea.MIDNIGHT) {
      machine.idle.tickCountRead();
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
    if (vector == Rom.RESTART) {
      throw new Stop(Stop.Kind.RESTARTED, "The code jumped to the reset vector.");
    } else if (vector == Rom.POWER) {
      throw PowerService.calledInProtectedMode(machine);
    } else if (fault != null && fault.vector() == vector && !cpu.isProtected()) {
      handle(fault);
    } else if (!cpu.usesParagraphs()) {
      throw new Stop(Stop.Kind.FAULT, "The code called the BIOS in protected mode.");
    } else {
      unmoved(machine, DataArea.END);
      unmoved(machine, cpu.ss.base() + cpu.get(SP));
      dispatch(vector);
    }
  }

  /** The services work on physical memory, which paging may have moved for virtual 8086 mode. */
  static int unmoved(Machine machine, int address) {
    if (machine.cpu.physical(address) != machine.memory.physical(address)) {
      throw new Unsupported("a BIOS call on memory that paging has moved");
    }
    return address;
  }

  private void dispatch(int vector) {
    Cpu cpu = machine.cpu;
    switch (vector) {
      case 0x08 -> clock.tick();
      case 0x09 -> keyboard.receive(cpu.get(AL));
      case 0x70 -> cpu.setEip(cpu.eip() + (waits.interrupt() ? 0 : 2));
      // The interrupts of other devices are only ended.
      case 0x0a, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f -> machine.out(FIRST_PIC, END_OF_INTERRUPT);
      case 0x71, 0x72, 0x73, 0x74, 0x75, DISK_INTERRUPT, 0x77 -> {
        if (vector == DISK_INTERRUPT) {
          machine.memory.write(DataArea.DISK_INTERRUPTED, 1, 0xff);
        }
        machine.out(SECOND_PIC, END_OF_INTERRUPT);
        machine.out(FIRST_PIC, END_OF_INTERRUPT);
      }
      default -> call(vector);
    }
  }

  /** Lenient firmware lets real-mode code go past a segment's limit, as QEMU does. */
  private void handle(Fault fault) {
    Segment segment = fault.exceeded();
    if (segment == null || quirks.isStrict() || !segment.widen()) {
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
    machine.clock.spend(CALL_TIME);
    if (!serve(call)) {
      call.repeat();
      machine.cpu.flags.set(Flags.INTERRUPT, Flags.INTERRUPT);
      return;
    }
    call.finish();
    if (call.isUnknown()) {
      machine.note("The BIOS has no " + call.name() + ", called at " + call.caller() + ".");
    }
    if (call.caller().selector() != Machine.ROM_SEGMENT || vector != 0x15) {
      observer.called(call);
    }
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
      case 0x13, 0x40 -> disk.serve(call);
      case 0x14 -> {
        return serial.serve(call);
      }
      case 0x15 -> {
        return system.serve(call);
      }
      case 0x16 -> {
        return keyboard.serve(call);
      }
      case 0x17 -> {
        call.describe("use the printer: there is none");
        call.flag(Flags.CARRY, true);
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
