package mbrfs.x86;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The processor's state, and the loop that runs decoded blocks on it. */
public final class Cpu {
  /** Hears of what the machine around the processor has to decide. It may throw to end the run. */
  public interface Listener {
    /** Code at this address is about to run for the first time since it was written. */
    void entering(int physical);

    void pagingEnabled(boolean longMode);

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

  private static final int FAULT_SURCHARGE = 100;
  private static final int DEBUG_VECTOR = 1;

  public final Memory memory;
  public final Flags flags = new Flags();
  public final Segment es = new Segment("ES");
  public final Segment cs = new Segment("CS");
  public final Segment ss = new Segment("SS");
  public final Segment ds = new Segment("DS");
  public final Segment fs = new Segment("FS");
  public final Segment gs = new Segment("GS");

  /** In the order in which instructions number them. */
  public final List<Segment> segments = List.of(es, cs, ss, ds, fs, gs);

  final int[] registers = new int[Reg.COUNT + 1];
  final Ports ports;
  final Listener listener;
  final Protection protection = new Protection(this);
  final SystemRegisters system = new SystemRegisters(this);
  int eip;
  long instructions;
  long budget = Long.MAX_VALUE;
  boolean halted;

  private final Translator translator = new Translator(this);
  private final HotLoops hotLoops = new HotLoops();
  private final CodeCache cache;
  private @Nullable Tracer tracer;
  private @Nullable Block lastBlock;
  private int lastIndex;
  private @Nullable Fault fault;
  private @Nullable Site faultSite;
  private long deadline;
  private long surcharge;
  private boolean interruptRequested;

  public Cpu(Memory memory, Ports ports, Listener listener) {
    this.memory = memory;
    this.ports = ports;
    this.listener = listener;
    cache = memory.code();
  }

  /** Runs whole blocks until about that count of instructions, a HLT or a due interrupt. */
  public void run(long until) {
    deadline = Math.min(until, budget);
    while (instructions < deadline) {
      Block block = lastBlock == null ? null : lastBlock.next;
      if (block == null || !block.isAt(this)) {
        block = findNext();
      }
      if (block != null) {
        run(block);
      }
      if (interruptRequested && acceptsInterrupt()) {
        return;
      }
    }
  }

  /** Makes {@link #run} return after the present block. */
  public void pause() {
    deadline = 0;
  }

  private void run(Block block) {
    lastBlock = block;
    if (isStepping()) {
      step(block);
    } else if (block.loop != null && hasTimeFor(HotLoops.MAX_LENGTH)) {
      runLoop(block.loop);
    } else {
      execute(block, (int) Math.min(block.ops.length, budget - instructions));
      if (++block.runs == HotLoops.THRESHOLD) {
        block.loop = hotLoops.compile(block);
        block.runs = 0;
      }
    }
  }

  boolean hasTimeFor(int count) {
    return instructions + count <= deadline;
  }

  private void runLoop(Op loop) {
    try {
      loop.run(this);
    } catch (Fault raised) {
      eip = Objects.requireNonNull(lastSite()).location().offset();
      raise(raised);
    }
  }

  /** Accounts for an instruction of a compiled loop. */
  void begin(Block block, int index, int end) {
    if (index == 0) {
      lastBlock = block;
    }
    lastIndex = index;
    eip = end;
    instructions++;
  }

  /** Null means that fetching has raised an exception. */
  private @Nullable Block findNext() {
    Block block = lastBlock == null ? null : lastBlock.otherNext;
    if (block == null || !block.isAt(this)) {
      block = fetch();
    }
    if (lastBlock != null && !lastBlock.stale) {
      lastBlock.otherNext = lastBlock.next;
      lastBlock.next = block;
    }
    return block;
  }

  private @Nullable Block fetch() {
    int physical = memory.physical(cs.base() + eip);
    Block block = cache.find(physical);
    if (block != null && block.isAt(this)) {
      return block;
    }
    if (!cs.contains(eip, 1)) {
      instructions++;
      raise(Fault.protection(0, "execution goes past the limit of CS"));
      return null;
    }
    listener.entering(physical);
    block = translator.translate(isStepping());
    cache.add(block);
    return block;
  }

  private boolean isStepping() {
    return tracer != null || flags.has(Flags.TRAP);
  }

  private void step(Block block) {
    Instruction instruction = block.instructions[0];
    boolean trap = flags.has(Flags.TRAP);
    lastIndex = 0;
    if (tracer != null) {
      tracer.before(instruction);
    }
    if (!execute(block, 1)) {
      return;
    }
    if (tracer != null) {
      tracer.after(instruction);
    }
    boolean enteredHandler = instruction.getFlowControl() == FlowControl.INTERRUPT;
    if (trap && !enteredHandler && !Translator.loadsStackSegment(instruction)) {
      interrupt(DEBUG_VECTOR);
    }
  }

  /** Runs the first ops of a block. False means that one of them faulted. */
  private boolean execute(Block block, int count) {
    Op[] ops = block.ops;
    int done = 0;
    // Only a block's last op looks at these, so they are set once and corrected on an early end.
    eip = block.start + block.length;
    instructions += count;
    lastIndex = count - 1;
    try {
      do {
        ops[done].run(this);
      } while (++done < count && !block.stale);
    } catch (Fault raised) {
      rewind(block, done, count);
      raise(raised);
      return false;
    } catch (Unsupported unsupported) {
      rewind(block, done, count);
      throw unsupported;
    }
    if (done < ops.length) {
      rewind(block, done - 1, count);
      eip = block.instructions[done].getIP32();
    }
    return true;
  }

  private void rewind(Block block, int index, int counted) {
    lastIndex = index;
    instructions -= counted - index - 1;
    eip = block.instructions[index].getIP32();
  }

  private void raise(Fault raised) {
    surcharge += FAULT_SURCHARGE;
    fault = raised;
    faultSite = lastSite();
    if (tracer != null) {
      tracer.interrupting();
    }
    if (!Interrupts.deliver(this, raised)) {
      listener.shutDown(raised);
    }
  }

  /** The level of the line from the interrupt controller. */
  public void requestInterrupt(boolean requested) {
    interruptRequested = requested;
  }

  public boolean acceptsInterrupt() {
    return flags.has(Flags.INTERRUPT)
        && (lastBlock == null || !Translator.delaysInterrupts(lastBlock.instructions[lastIndex]));
  }

  /** Enters the handler of a device's interrupt. */
  public void interrupt(int vector) {
    halted = false;
    if (tracer != null) {
      tracer.interrupting();
    }
    try {
      enterHandler(vector);
    } catch (Fault raised) {
      raise(raised);
    }
  }

  void enterHandler(int vector) {
    fault = null;
    Interrupts.enter(this, vector);
  }

  /** The exception that caused the latest interrupt, if one did. */
  public @Nullable Fault fault() {
    return fault;
  }

  public @Nullable Site faultSite() {
    return faultSite;
  }

  /** The instruction that ran last. */
  public @Nullable Site lastSite() {
    return lastBlock == null
        ? null
        : new Site(lastBlock.selector, lastBlock.instructions[lastIndex]);
  }

  public void setTracer(@Nullable Tracer newTracer) {
    tracer = newTracer;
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
    pause();
  }

  public boolean isProtected() {
    return system.isProtected();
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

  int read(Segment segment, int offset, int size) {
    return memory.read(segment.readAddress(offset, size), size);
  }

  void write(Segment segment, int offset, int size, int value) {
    memory.write(segment.writeAddress(offset, size), size, value);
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
