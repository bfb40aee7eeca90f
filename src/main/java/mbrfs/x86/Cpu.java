package mbrfs.x86;

import java.util.List;

/** The processor's state: its registers, and memory and the stack as instructions see them. */
public final class Cpu implements Stateful {
  /** Hears of what the machine around the processor has to decide. It may throw to end the run. */
  public interface Listener {
    /** Code at this address is about to run for the first time since it was written. */
    void entering(int physical);

    /** Paging has been switched on, with long mode's tables or not. The processor goes on. */
    void pagingEnabled(boolean longMode);

    /**
     * The first 64-bit instruction is next, at this linear and physical address. None can be run.
     */
    default void longModeEntered(long address, int physical) {}

    /** An exception found no handler, not even for the double fault. */
    void shutDown(Fault cause);
  }

  static final int ACCUMULATOR = 0;
  static final int COUNTER = 1;
  static final int DATA = 2;
  static final int STACK = 4;
  static final int FRAME = 5;
  static final int SOURCE = 6;
  static final int DESTINATION = 7;

  /** A ninth register that is always zero, for an address without base or index. */
  static final int NONE = Reg.COUNT;

  static final int USER_RING = 3;

  public final Memory memory;
  public final Executor executor;
  public final Flags flags = new Flags();
  public final Segment es = new Segment("ES");
  public final Segment cs = new Segment("CS");
  public final Segment ss = new Segment("SS");
  public final Segment ds = new Segment("DS");
  public final Segment fs = new Segment("FS");
  public final Segment gs = new Segment("GS");

  /** In the order in which instructions number them. */
  public final List<Segment> segments = List.of(es, cs, ss, ds, fs, gs);

  /** In the order in which a frame from virtual 8086 mode holds them. */
  final List<Segment> dataSegments = List.of(es, ds, fs, gs);

  final int[] registers = new int[Reg.COUNT + 1];
  final transient Ports ports;
  final transient Listener listener;
  final Protection protection = new Protection(this);
  final SystemRegisters system = new SystemRegisters(this);
  final ControlRegisters control = new ControlRegisters(this);
  final TaskRegister task = new TaskRegister(this);
  final Mmu mmu = new Mmu(this);
  final transient PlainMemory plain;
  int eip;

  /** Zero, but at the handler that a 64-bit gate has led to. */
  int eipUpperHalf;

  int ring;

  /** Follows from CR0, or a witness. While it is false, data goes straight to memory. */
  @Incidental boolean usesMmu;

  @Incidental long instructions;
  @Incidental long budget = Long.MAX_VALUE;
  boolean halted;

  /** Allocating one for each interrupt and far call would slow them down. */
  private final transient Stack stack = new Stack(this);

  private transient long surcharge;

  public Cpu(Memory memory, Ports ports, Listener listener) {
    this.memory = memory;
    this.ports = ports;
    this.listener = listener;
    plain = new PlainMemory(this);
    executor = new Executor(this);
  }

  /** Each round of a repeated string instruction counts as one. */
  public long instructions() {
    return instructions;
  }

  /** A count of instructions that is never passed. */
  public void setBudget(long count) {
    budget = count;
  }

  /** The cost so far, in instructions, of things that take the host far longer than one. */
  public long surcharge() {
    return surcharge;
  }

  public void charge(long cost) {
    surcharge += cost;
  }

  public boolean isHalted() {
    return halted;
  }

  public void setHalted(boolean isHalted) {
    halted = isHalted;
    executor.pause();
  }

  public boolean isProtected() {
    return control.isProtected();
  }

  public boolean isPaging() {
    return control.isPaging();
  }

  /** The privilege level: 0 in real mode, and 3 in virtual 8086 mode. */
  public int ring() {
    return ring;
  }

  boolean isVirtual() {
    return flags.has(Flags.VIRTUAL_8086);
  }

  boolean isAt64BitCode() {
    return cs.isLong() && control.isLongMode();
  }

  /** Whether addresses are real mode's: in that mode, or in virtual 8086 mode. */
  public boolean usesParagraphs() {
    return !isProtected() || isVirtual();
  }

  /** Where a linear address lies in memory, or -1 if no page is there. It changes nothing. */
  public long physical(int linear) {
    return mmu.peek(linear);
  }

  public int eip() {
    return eip;
  }

  public void setEip(int offset) {
    eip = offset;
  }

  public Location location() {
    return new Location(cs.selector(), eip, cs.isBig());
  }

  public int get(Reg register) {
    return register.from(registers[register.number()]);
  }

  public void set(Reg register, int value) {
    registers[register.number()] = register.into(registers[register.number()], value);
  }

  /** Writes the bits of {@code mask}, which starts at bit 0. */
  void setLow(int register, int mask, int value) {
    registers[register] = registers[register] & ~mask | value & mask;
  }

  /** The kind of access that a read by the present ring is. */
  int access() {
    return Access.from(ring);
  }

  int read(Segment segment, int offset, int size) {
    int linear = segment.readAddress(offset, size);
    return usesMmu ? mmu.read(linear, size, access()) : memory.read(linear, size);
  }

  void write(Segment segment, int offset, int size, int value) {
    int linear = segment.writeAddress(offset, size);
    if (usesMmu) {
      mmu.write(linear, size, value, access());
    } else {
      memory.write(linear, size, value);
    }
  }

  /** Faults as a write would, for an instruction that changes something else before it writes. */
  void checkWrite(Segment segment, int offset, int length) {
    int linear = segment.writeAddress(offset, length);
    if (usesMmu) {
      mmu.checkWrite(linear, length, access());
    }
  }

  /** For an instruction that takes several steps on the stack. It ends any earlier such use. */
  Stack openStack() {
    return stack.open();
  }

  void push(int size, int value) {
    write(ss, registers[STACK] - size & ss.offsetMask(), size, value);
    moveStack(-size);
  }

  int pop(int size) {
    int value = stackValue(0, size);
    moveStack(size);
    return value;
  }

  int stackValue(int depth, int size) {
    return read(ss, registers[STACK] + depth & ss.offsetMask(), size);
  }

  void moveStack(int distance) {
    setLow(STACK, ss.offsetMask(), registers[STACK] + distance);
  }
}
