package mbrfs.x86;

import java.util.List;
import java.util.Locale;
import org.objectweb.asm.Opcodes;

/** Writes the code that gets and sets operands. Values lie on the JVM's stack. */
final class OperandCode {
  private final Bytecode code;
  private final Cpu cpu;
  private final Windows windows;
  private final boolean flat;
  private boolean careful;

  OperandCode(Bytecode code, Cpu cpu, Windows windows) {
    this.windows = windows;
    this.code = code;
    this.cpu = cpu;
    flat = isFlat(cpu);
  }

  /**
   * Whether offsets in DS, ES and SS are physical addresses, which compiled code then relies on.
   */
  static boolean isFlat(Cpu cpu) {
    return cpu.ds.isFlat()
        && cpu.es.isFlat()
        && cpu.ss.isFlat()
        && !cpu.isPaging()
        && cpu.memory.isA20Enabled();
  }

  Operand register(int number, int size) {
    return Operand.of(Reg.of(number, size), cpu);
  }

  /** The memory at a distance from where a register of that size points. */
  static Operand pointedTo(Segment segment, int register, int mask, int distance, int size) {
    return new Operand(true, size, register, Cpu.NONE, 0, distance, mask, segment);
  }

  Operand onStack(int distance, int size) {
    return pointedTo(cpu.ss, Cpu.STACK, cpu.ss.offsetMask(), distance, size);
  }

  Operand stackPointer() {
    return register(Cpu.STACK, cpu.ss.isBig() ? 4 : 2);
  }

  void beginBlock(Block block) {
    careful = block.needsCare;
    windows.closeAll();
  }

  /** For code that changes registers by other means than these. */
  void forgetRegisters() {
    windows.closeAll();
  }

  /**
   * Finds an operand's page, or leaves where that is not plain. An instruction does so for all its
   * operands before it changes anything.
   */
  void reach(Operand place, boolean writes) {
    if (!place.isMemory()) {
      return;
    }
    int page = writes ? Bytecode.TARGET_PAGE : Bytecode.SOURCE_PAGE;
    int address = writes ? Bytecode.TARGET : Bytecode.SOURCE;
    Windows.Use use = careful ? null : windows.use(place, writes);
    if (use != null) {
      reachThrough(use, place);
      code.object(Bytecode.WINDOW_PAGES + place.register()).keep(page);
      code.load(Bytecode.WINDOWS + place.register());
      code.with(Opcodes.IADD, use.at() - use.window().low).store(address);
    } else if (careful) {
      locate(place, writes).store(address).field("plain", PlainMemory.class).load(address);
      code.push(place.size()).call(PlainMemory.class, writes ? "target" : "source", 2);
      code.op(Opcodes.DUP).keep(page).jump(Opcodes.IFNULL, code.leaving);
    } else {
      // What is aligned lies within a page.
      locate(place, writes).op(Opcodes.DUP).store(address).and(-Memory.SIZE | place.size() - 1);
      lookUp(address, writes, page);
    }
  }

  private void reachThrough(Windows.Use use, Operand place) {
    if (use.isFirst()) {
      Windows.Window window = use.window();
      int length = window.high - window.low;
      int address = Bytecode.WINDOWS + place.register();
      locate(pointedTo(place.segment(), place.register(), -1, window.low, length), window.writes);
      code.op(Opcodes.DUP).store(address).and(Page.MASK).push(Page.SIZE - length);
      code.jump(Opcodes.IF_ICMPGT, code.leaving).load(address).and(-Memory.SIZE);
      lookUp(address, window.writes, Bytecode.WINDOW_PAGES + place.register());
    }
  }

  /** Pushes the physical address. */
  private Bytecode locate(Operand place, boolean writes) {
    if (flat && List.of(cpu.ds, cpu.es, cpu.ss).contains(place.segment())) {
      return offset(place);
    }
    String segment = place.segment().name().toLowerCase(Locale.ROOT);
    code.field("plain", PlainMemory.class).field(segment, Segment.class);
    offset(place).push(place.size()).push(writes ? 1 : 0);
    return code.call(PlainMemory.class, "locate", 4);
  }

  /** Leaves unless the stack has a zero, and memory has the page at hand. */
  private void lookUp(int address, boolean writes, int page) {
    code.jump(Opcodes.IFNE, code.leaving).object(writes ? Bytecode.WRITABLE : Bytecode.READABLE);
    code.load(address).with(Opcodes.IUSHR, Page.BITS).op(Opcodes.AALOAD);
    code.op(Opcodes.DUP).keep(page).jump(Opcodes.IFNULL, code.leaving);
  }

  /** Reaches an operand and gets it. The stack has to be empty. */
  Bytecode fetch(Operand operand) {
    reach(operand, false);
    return get(operand);
  }

  Bytecode get(Operand operand) {
    if (operand.isMemory()) {
      return PageCode.get(code, Bytecode.SOURCE_PAGE, Bytecode.SOURCE, operand.size());
    }
    if (operand.register() == Cpu.NONE) {
      return code.push(operand.value());
    }
    return code.get(RegionBody.REGISTERS.get(operand.register()))
        .with(Opcodes.IUSHR, operand.shift())
        .and(operand.mask());
  }

  Bytecode getSigned(Operand operand) {
    return get(operand).with(Opcodes.ISHL, operand.pad()).with(Opcodes.ISHR, operand.pad());
  }

  /** Reaches an operand that is set next, and gets it. The stack has to be empty. */
  Bytecode fetchToChange(Operand operand) {
    if (!operand.isMemory()) {
      return get(operand);
    }
    reach(operand, true);
    return PageCode.get(code, Bytecode.TARGET_PAGE, Bytecode.TARGET, operand.size());
  }

  /** Takes the value from the stack. */
  void set(Operand operand) {
    if (operand.isMemory()) {
      PageCode.put(code, Bytecode.TARGET_PAGE, Bytecode.TARGET, operand.size());
    } else {
      windows.close(operand.register());
      setRegister(operand);
    }
  }

  void move(Operand from, Operand to) {
    reach(from, false);
    reach(to, true);
    get(from);
    set(to);
  }

  private void setRegister(Operand operand) {
    String field = RegionBody.REGISTERS.get(operand.register());
    if (operand.size() < 4) {
      code.and(operand.mask()).with(Opcodes.ISHL, operand.shift());
      code.get(field).and(~(operand.mask() << operand.shift())).op(Opcodes.IOR);
    }
    code.put(field);
  }

  void add(Operand register, int summand) {
    get(register).with(Opcodes.IADD, summand);
    setRegister(register);
    if (register.size() == 4) {
      windows.move(register.register(), summand);
    } else {
      windows.close(register.register());
    }
  }

  void push(Operand value, int size) {
    move(value, onStack(-size, size));
    add(stackPointer(), -size);
  }

  Bytecode offset(Operand place) {
    if (place.register() == Cpu.NONE) {
      code.push(place.value());
    } else {
      code.get(RegionBody.REGISTERS.get(place.register())).with(Opcodes.IADD, place.value());
    }
    if (place.index() != Cpu.NONE) {
      code.get(RegionBody.REGISTERS.get(place.index())).with(Opcodes.ISHL, place.shift());
      code.op(Opcodes.IADD);
    }
    return code.and(place.mask());
  }
}
