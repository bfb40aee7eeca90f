package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Two bare processors with the same code, of which one takes the fast paths at once. */
final class Twins {
  static final int CODE = 0x2_0000;

  /** These pages have a device, a watcher, ROM and, with paging, nothing or no right to write. */
  static final int DEVICE = 0x3000;

  static final int WATCHED = 0x5000;
  static final int ROM = 0x7000;
  static final int ABSENT = 0x9000;
  static final int READ_ONLY = 0xb000;

  private static final int COMPARED = CODE + 0x2_0000;
  private static final int TABLES = 0x20_0000;
  private static final byte[] DATA = new byte[CODE];

  static {
    new Random(1).nextBytes(DATA);
  }

  enum Mode {
    REAL,
    /** With the A20 gate shut, and ES reaching round the first mebibyte. */
    WRAPPED,
    FLAT,
    /** Data segments have a base that is not aligned, and a limit. */
    SEGMENTED,
    /** Neighbouring pages have changed places. */
    PAGED;

    boolean isWide() {
      return this != REAL && this != WRAPPED;
    }
  }

  private static final class Stopped extends RuntimeException {
    Stopped() {
      super(null, null, false, false);
    }
  }

  private static final class One implements Ports, Cpu.Listener, Memory.Window {
    final Memory memory = new Memory(null);
    final Cpu cpu = new Cpu(memory, this, this);
    final List<String> events = new ArrayList<>();

    @Override
    public int in(int port, int size) {
      return 0;
    }

    @Override
    public void out(int port, int size, int value) {}

    @Override
    public long timeStamp() {
      return 0;
    }

    @Override
    public void entering(int physical) {
      if (physical < CODE || physical >= COMPARED) {
        throw new Stopped();
      }
      hear("entering", physical);
    }

    @Override
    public void pagingEnabled(boolean longMode) {}

    @Override
    public void shutDown(Fault cause) {
      events.add(cause.getMessage() + " at " + cpu.executor.faultSite().location());
      throw new Stopped();
    }

    @Override
    public int read(int physical) {
      hear("read", physical);
      return physical;
    }

    @Override
    public void write(int physical, int value) {
      hear("write " + value, physical);
    }

    void hear(String what, int physical) {
      events.add(what + " " + physical + " at " + cpu.instructions);
    }

    boolean run(int instructions) {
      try {
        cpu.executor.run(cpu.instructions + instructions);
        return !cpu.isHalted();
      } catch (Stopped | Unsupported e) {
        return false;
      }
    }

    String state() {
      return "%s flags %x eip %x after %d + %d, last %s"
          .formatted(
              Arrays.toString(cpu.registers),
              cpu.flags.get(),
              cpu.eip,
              cpu.instructions,
              cpu.surcharge(),
              cpu.executor.lastSite() == null ? null : cpu.executor.lastSite().location());
    }
  }

  private final One plain = new One();
  private final One fast = new One();
  private final Mode mode;
  private final byte[] code;

  Twins(Mode mode, byte[] code) {
    this.mode = mode;
    this.code = code;
    plain.cpu.executor.fastPaths.use = FastPaths.Use.OFF;
    fast.cpu.executor.fastPaths.use = FastPaths.Use.EAGER;
    for (One one : List.of(plain, fast)) {
      one.memory.load(0, DATA);
      one.memory.load(CODE, code);
      one.memory.map(DEVICE, DEVICE + Page.SIZE, one);
      one.memory.watchWrites(WATCHED, WATCHED + Page.SIZE, (at, length) -> one.hear("watch", at));
      one.memory.watchFirstPage(at -> one.hear("first page", at));
      one.memory.protect(ROM, ROM + Page.SIZE);
      one.memory.setA20(mode != Mode.WRAPPED);
      if (mode.isWide()) {
        protect(one.cpu);
      }
    }
  }

  private void protect(Cpu cpu) {
    cpu.control.set(0, cpu.control.get(0) | 1);
    for (Segment segment : cpu.segments) {
      boolean isCode = segment.equals(cpu.cs);
      boolean isLimited = mode == Mode.SEGMENTED && !isCode;
      segment.load(8, isLimited ? limited(cpu) : Descriptor.flat(isCode, 0));
    }
    if (mode == Mode.PAGED) {
      cpu.memory.write(TABLES, 4, TABLES + Page.SIZE | 3);
      for (int page = 0; page < COMPARED; page += Page.SIZE) {
        int rights = page == ABSENT ? 0 : page == READ_ONLY ? 1 : 3;
        int frame = page < CODE ? page ^ Page.SIZE : page;
        cpu.memory.write(TABLES + Page.SIZE + (page >> 10), 4, frame | rights);
      }
      cpu.control.set(3, TABLES);
      cpu.control.set(0, cpu.control.get(0) | 1 << 31 | 1 << 16);
    }
  }

  private static Descriptor limited(Cpu cpu) {
    cpu.memory.write(TABLES, 4, 0x0102_e800);
    cpu.memory.write(TABLES + 4, 4, 0x0040_9300);
    return new SystemView(cpu).descriptorAt(TABLES);
  }

  /** Goes to an offset of the code with these registers and flags, and mends the code. */
  void start(int offset, int[] registers, int flags) {
    onBoth(
        cpu -> {
          if (!Arrays.equals(code, cpu.memory.bytes(CODE, code.length))) {
            cpu.memory.load(CODE, code);
          }
          if (!mode.isWide()) {
            cpu.segments.forEach(segment -> segment.loadReal(0));
            cpu.cs.loadReal(CODE >> 4);
            cpu.es.loadReal(mode == Mode.WRAPPED ? 0xff80 : 0);
            cpu.fs.loadReal(CODE >> 4);
          }
          cpu.eip = (mode.isWide() ? CODE : 0) + offset;
          cpu.halted = false;
          cpu.flags.set(flags);
          System.arraycopy(registers, 0, cpu.registers, 0, Reg.COUNT);
        });
  }

  void onBoth(Consumer<Cpu> change) {
    change.accept(plain.cpu);
    change.accept(fast.cpu);
  }

  /** Runs both for a while, and compares them. False means that the code has stopped. */
  boolean run(int instructions, String what) {
    boolean goesOn = plain.run(instructions);
    assertThat(fast.run(instructions)).as(what).isEqualTo(goesOn);
    assertThat(fast.state()).as(what).isEqualTo(plain.state());
    assertThat(fast.events).as(what).isEqualTo(plain.events);
    plain.events.clear();
    fast.events.clear();
    return goesOn;
  }

  void compareMemory(String what) {
    int difference =
        Arrays.mismatch(plain.memory.bytes(0, COMPARED), fast.memory.bytes(0, COMPARED));
    assertThat(difference).as("the first byte that differs, in %s", what).isEqualTo(-1);
  }

  FastPaths paths() {
    return fast.cpu.executor.fastPaths;
  }

  long instructions() {
    return fast.cpu.instructions;
  }
}
