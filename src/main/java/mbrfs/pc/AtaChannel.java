package mbrfs.pc;

import java.util.Objects;
import mbrfs.x86.Unsupported;
import org.jspecify.annotations.Nullable;

/** An ATA channel with up to two hard disks, which move their data through its port: PIO. */
final class AtaChannel implements Device, Timed {
  private static final int DATA = 0;
  private static final int ERROR = 1;
  private static final int COMMAND = 7;
  private static final int CONTROL_PORTS = 0x300;
  private static final int BUSY = 0x80;
  private static final int READY = 0x50;
  private static final int WANTS_DATA = 0x08;
  private static final int FAILED = 0x41;
  private static final int ABORTED = 0x04;
  private static final int NO_INTERRUPT = 0x02;
  private static final int RESET = 0x04;
  private static final int SHOW_EARLIER = 0x80;

  /** Long enough that code which does not wait for the disk fails, as it would on a PC. */
  private static final long LATENCY = 20 * Clock.MICROSECOND;

  private enum Job {
    NONE,
    READ,
    WRITE,
    VERIFY,
    IDENTIFY
  }

  private final Machine machine;
  private final InterruptLines.Line line;
  private final AtaDrive[] drives = {new AtaDrive(), new AtaDrive()};
  private final TaskFile registers = new TaskFile();
  private int status = READY;
  private int error;
  private int control;
  private boolean requesting;
  private Job job = Job.NONE;
  private boolean wide;
  private long lba;
  private int sectorsLeft;
  private int block;
  private int leftInBlock;
  private @Nullable SectorBuffer buffer;
  @Incidental private long readyAt = Clock.NEVER;

  AtaChannel(Machine machine, int irq) {
    this.machine = machine;
    line = machine.lines.connect(irq, this);
  }

  void connect(int place, AtaDisk disk) {
    drives[place].disk = disk;
  }

  boolean isDataPort(int port) {
    return port < CONTROL_PORTS && (port & 7) == DATA;
  }

  private AtaDrive drive() {
    return drives[registers.drive()];
  }

  private AtaDisk disk() {
    return Objects.requireNonNull(drive().disk);
  }

  @Override
  public int read(int port) {
    int register = port & 7;
    if (isDataPort(port)) {
      requireNoTransfer();
      return 0xff;
    }
    if (port < CONTROL_PORTS && register == COMMAND) {
      request(false);
    }
    if (port >= CONTROL_PORTS || register == COMMAND || register == ERROR) {
      return drive().disk == null ? 0 : register == ERROR ? error : status;
    }
    return drives[0].disk == null ? 0 : registers.get(register, (control & SHOW_EARLIER) != 0);
  }

  @Override
  public void write(int port, int value) {
    int register = port & 7;
    if (port >= CONTROL_PORTS) {
      setControl(value);
    } else if (register == DATA) {
      requireNoTransfer();
    } else if ((status & (BUSY | WANTS_DATA)) != 0) {
      machine.note("The code wrote to the ATA disk's registers while it was busy, to no effect.");
    } else if (register != COMMAND) {
      control &= ~SHOW_EARLIER;
      registers.set(register, value);
    } else if (drive().disk != null) {
      error = 0;
      request(false);
      obey(value);
    }
  }

  private void requireNoTransfer() {
    if (buffer != null) {
      throw new Unsupported("8-bit transfers with an ATA disk");
    }
  }

  private void setControl(int value) {
    if ((value & RESET) != 0) {
      buffer = null;
      readyAt = Clock.NEVER;
      status = BUSY;
      requesting = false;
    } else if ((control & RESET) != 0) {
      passSelfTest();
    }
    control = value;
    request(requesting);
  }

  private void passSelfTest() {
    registers.sign();
    status = READY;
    error = 1;
  }

  private void obey(int command) {
    switch (command) {
      case 0x20, 0x21, 0x24 -> begin(Job.READ, command == 0x24, 1);
      case 0xc4, 0x29 -> begin(Job.READ, command == 0x29, drive().block);
      case 0x30, 0x31, 0x34 -> begin(Job.WRITE, command == 0x34, 1);
      case 0xc5, 0x39 -> begin(Job.WRITE, command == 0x39, drive().block);
      case 0x40, 0x41, 0x42 -> begin(Job.VERIFY, command == 0x42, 1);
      case 0xec -> identify();
      case 0xe7, 0xea -> work(Job.NONE);
      case 0x90 -> {
        passSelfTest();
        request(true);
      }
      default -> end(configure(command));
    }
  }

  /** Carries out a command that moves no data. False means that the disk refuses it. */
  private boolean configure(int command) {
    int count = registers.get(TaskFile.COUNT, false);
    switch (command) {
      // No operation, and those of a CD drive.
      case 0x00, 0x08, 0xa0, 0xa1 -> {
        return false;
      }
      // Seeking, and stopping or starting the motor.
      case 0x10, 0x70, 0xe0, 0xe1, 0xe2, 0xe3, 0xe6 -> {}
      case 0x91 -> {
        drive().heads = registers.head() + 1;
        drive().sectorsPerTrack = count;
      }
      case 0xc6 -> {
        if (count > AtaDrive.LARGEST_BLOCK || Integer.bitCount(count) > 1) {
          return false;
        }
        drive().block = count;
      }
      case 0xe5 -> registers.set(TaskFile.COUNT, 0xff);
      case 0xef -> setFeature(registers.get(TaskFile.FEATURES, false));
      case 0xf8, 0x27 -> registers.setAddress(drive(), command == 0x27, disk().sectors() - 1);
      case 0xc8, 0xc9, 0xca, 0xcb, 0x25, 0x35 -> throw new Unsupported("ATA transfers by DMA");
      default -> throw new Unsupported("ATA command " + Hex.name(command, 1));
    }
    return true;
  }

  private static void setFeature(int feature) {
    switch (feature) {
      // The speed and the caches, of which a guest notices nothing.
      case 0x02, 0x03, 0x55, 0x66, 0x82, 0xaa, 0xcc -> {}
      default -> throw new Unsupported("ATA feature " + Hex.name(feature, 1));
    }
  }

  private void identify() {
    job = Job.IDENTIFY;
    offer(drive().identity(disk().sectors()));
    request(true);
  }

  private void begin(Job newJob, boolean isWide, int sectorsPerBlock) {
    if (disk().sectorSize() != AtaDrive.SECTOR) {
      throw new Unsupported("an ATA disk whose sectors do not have 512 bytes");
    }
    machine.irreversible();
    job = newJob;
    wide = isWide;
    lba = registers.address(drive(), wide);
    sectorsLeft = registers.count(wide);
    block = sectorsPerBlock;
    if (block == 0) {
      end(false);
    } else if (job == Job.WRITE) {
      beginBlock();
    } else {
      work(job);
    }
  }

  private void work(Job newJob) {
    job = newJob;
    status = BUSY | READY;
    readyAt = machine.clock.time() + LATENCY;
  }

  @Override
  public long nextEvent() {
    return readyAt;
  }

  @Override
  public void advance(long now) {
    if (now < readyAt) {
      return;
    }
    readyAt = Clock.NEVER;
    if (job == Job.NONE || sectorsLeft == 0) {
      end(true);
    } else if (job == Job.VERIFY) {
      end(lba >= 0 && lba + sectorsLeft <= disk().sectors());
    } else {
      beginBlock();
      request(true);
    }
  }

  private void beginBlock() {
    leftInBlock = Math.min(block, sectorsLeft);
    if (lba < 0 || lba + leftInBlock > disk().sectors()) {
      machine.irreversible();
      disk().refused(job == Job.WRITE, lba, sectorsLeft);
      end(false);
    } else {
      offerSector();
    }
  }

  private void offerSector() {
    offer(job == Job.WRITE ? new byte[AtaDrive.SECTOR] : disk().read(lba));
  }

  private void offer(byte[] bytes) {
    buffer = new SectorBuffer(machine.cpu, bytes);
    status = READY | WANTS_DATA;
  }

  int readWord() {
    SectorBuffer sector = buffer;
    if (sector == null || job == Job.WRITE) {
      machine.note("The code read the ATA disk's data port when that had no data.");
      return 0;
    }
    machine.irreversible();
    int word = sector.read();
    if (sector.isDone() && job == Job.IDENTIFY) {
      buffer = null;
      status = READY;
    } else if (sector.isDone()) {
      disk().delivered(lba, sector.bytes, sector.address(false));
      nextSector();
    }
    return word;
  }

  void writeWord(int word) {
    SectorBuffer sector = buffer;
    if (sector == null || job != Job.WRITE) {
      machine.note("The code wrote to the ATA disk's data port when that took no data.");
      return;
    }
    machine.irreversible();
    sector.write(word);
    if (sector.isDone()) {
      disk().write(lba, sector.bytes, sector.address(true));
      nextSector();
    }
  }

  private void nextSector() {
    buffer = null;
    sectorsLeft--;
    registers.setAddress(drive(), wide, ++lba);
    registers.set(TaskFile.COUNT, sectorsLeft & 0xff);
    if (--leftInBlock > 0) {
      offerSector();
    } else if (sectorsLeft > 0 || job == Job.WRITE) {
      work(job);
    } else {
      status = READY;
    }
  }

  private void end(boolean succeeded) {
    status = succeeded ? READY : FAILED;
    error = succeeded ? 0 : ABORTED;
    request(true);
  }

  private void request(boolean on) {
    requesting = on;
    line.set(on && (control & NO_INTERRUPT) == 0);
  }

  /** The end of its work is an event. */
  @Override
  public long nextChange(int port) {
    return Clock.NEVER;
  }
}
