package mbrfs.x86;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The loop that runs decoded blocks on the processor, and delivers what interrupts them. */
public final class Executor implements Stateful {
  static final int DEBUG_VECTOR = 1;

  private static final int FAULT_SURCHARGE = 100;

  private final Cpu cpu;
  private final transient Fetcher fetcher;
  final transient FastPaths fastPaths;
  @Incidental private @Nullable Tracer tracer;
  @Incidental @Nullable Witness witness;
  @Incidental private @Nullable Block lastBlock;
  @Incidental private int lastIndex;
  @Incidental private @Nullable Fault fault;
  @Incidental private long deadline;
  @Incidental private boolean interruptRequested;

  /** The count of instructions when the latest exception was raised. */
  @Incidental private long faultTime = -1;

  @Incidental private @Nullable FaultChain chain;

  Executor(Cpu cpu) {
    this.cpu = cpu;
    fastPaths = new FastPaths(cpu);
    fetcher = new Fetcher(cpu);
  }

  /** Runs whole blocks until about that count of instructions, a HLT or a due interrupt. */
  public void run(long until) {
    deadline = Math.min(until, cpu.budget);
    while (cpu.instructions < deadline) {
      Block block = lastBlock == null ? null : lastBlock.next;
      if (block == null || !block.isAt(cpu)) {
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

  /** Hides what runs from the tracer and the listener, until a snapshot is restored. */
  public void beginTrial() {
    tracer = null;
    witness = null;
    fetcher.beginTrial();
  }

  @Override
  public void restored() {
    fetcher.endTrial();
  }

  /** Runs one block, or only its first instruction. The budget must have room for one. */
  public void runOnce(boolean single) {
    Block block = lastBlock == null ? null : lastBlock.next;
    if (block == null || !block.isAt(cpu)) {
      block = findNext();
    }
    if (block != null && single) {
      lastBlock = block;
      step(block);
    } else if (block != null) {
      lastBlock = block;
      runOps(block);
    }
  }

  /** Makes {@link #run} return after the present block. */
  public void pause() {
    deadline = 0;
  }

  private void run(Block block) {
    lastBlock = block;
    if (isStepping() || witness != null) {
      runOps(block);
    } else if (block.loop == null && block.region == null || !takeFastPath(block)) {
      fastPaths.count(block);
      execute(block, 0, withinBudget(block, 0));
    }
  }

  private void runOps(Block block) {
    if (isStepping()) {
      step(block);
    } else {
      execute(block, 0, withinBudget(block, 0));
    }
  }

  /** Up to which count the ops of a block may run, of which some are done. */
  private int withinBudget(Block block, int done) {
    return done + (int) Math.min(block.ops.length - done, cpu.budget - cpu.instructions);
  }

  /** Whether nobody has to see each instruction or access. */
  boolean takesFastPaths() {
    return fastPaths.use != FastPaths.Use.OFF
        && witness == null
        && !(cpu.ring == Cpu.USER_RING && cpu.control.checksAlignment());
  }

  /** False means that nothing has run. */
  private boolean takeFastPath(Block block) {
    // Neither path changes whether an interrupt is due, so none becomes due within it.
    if (!takesFastPaths() || interruptRequested && cpu.flags.has(Flags.INTERRUPT)) {
      return false;
    }
    BulkLoop loop = block.loop;
    if (loop != null && fastPaths.skipRounds(block, loop, deadline - cpu.instructions)) {
      for (Block each : loop.group.blocks) {
        lastBlock = each;
        execute(each, 0, each.ops.length);
      }
      return true;
    }
    return block.region != null && run(block.region, block);
  }

  private boolean run(Region region, Block entry) {
    Region.Exit exit = fastPaths.run(region, entry, deadline - cpu.instructions);
    if (exit == null) {
      return false;
    }
    Block block = exit.block();
    lastBlock = block;
    lastIndex = block.ops.length - 1;
    if (!exit.isAtEnd()) {
      execute(block, exit.done(), withinBudget(block, exit.done()));
    }
    return true;
  }

  /** Null means that fetching has raised an exception. */
  private @Nullable Block findNext() {
    Block block = lastBlock == null ? null : lastBlock.otherNext;
    if (block == null || !block.isAt(cpu)) {
      block = fetch();
    }
    if (lastBlock != null && !lastBlock.stale) {
      lastBlock.otherNext = lastBlock.next;
      lastBlock.next = block;
    }
    return block;
  }

  private @Nullable Block fetch() {
    try {
      return fetcher.fetch(isStepping());
    } catch (Fault raised) {
      boolean inHandler = cpu.instructions++ == faultTime;
      raise(
          raised,
          inHandler && chain != null ? chain : new FaultChain(lastSite(), OptionalInt.empty()));
      return null;
    }
  }

  private boolean isStepping() {
    return tracer != null || cpu.flags.has(Flags.TRAP);
  }

  private void step(Block block) {
    Instruction instruction = block.instructions[0];
    boolean trap = cpu.flags.has(Flags.TRAP);
    lastIndex = 0;
    if (tracer != null) {
      tracer.before(instruction);
    }
    if (!execute(block, 0, 1)) {
      return;
    }
    if (tracer != null) {
      tracer.after(instruction);
    }
    boolean enteredHandler = instruction.getFlowControl() == FlowControl.INTERRUPT;
    if (trap && !enteredHandler && !Translator.loadsStackSegment(instruction)) {
      cpu.system.noteSingleStep();
      interrupt(DEBUG_VECTOR);
    }
  }

  /**
   * Runs the ops of a block up to a count, but for those that are done. False means that one of
   * them faulted.
   */
  private boolean execute(Block block, int first, int count) {
    if (witness != null) {
      return executeBefore(witness, block, count);
    }
    Op[] ops = block.ops;
    int done = first;
    // Only a block's last op looks at these, so they are set once and corrected on an early end.
    cpu.eip = block.start + block.length;
    cpu.instructions += count - first;
    lastIndex = count - 1;
    try {
      do {
        ops[done].run(cpu);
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
      cpu.eip = block.instructions[done].getIP32();
    }
    return true;
  }

  /**
   * As {@link #execute}. The witness gets the exact place and count, and the ops the usual ones.
   */
  private boolean executeBefore(Witness present, Block block, int count) {
    long first = cpu.instructions;
    for (int index = 0; index < count && (index == 0 || !block.stale); index++) {
      Instruction instruction = block.instructions[index];
      lastIndex = index;
      present.before(instruction);
      cpu.eip = block.start + block.length;
      cpu.instructions = first + count;
      lastIndex = count - 1;
      try {
        block.ops[index].run(cpu);
      } catch (Fault raised) {
        rewind(block, index, count);
        raise(raised);
        return false;
      } catch (Unsupported unsupported) {
        rewind(block, index, count);
        throw unsupported;
      }
      if (index < block.ops.length - 1) {
        rewind(block, index, count);
        cpu.eip = instruction.getNextIP32();
      }
      present.after(instruction);
    }
    return true;
  }

  private void rewind(Block block, int index, int counted) {
    lastIndex = index;
    cpu.instructions -= counted - index - 1;
    cpu.eip = block.instructions[index].getIP32();
  }

  private void raise(Fault raised) {
    raise(raised, new FaultChain(lastSite(), OptionalInt.empty()));
  }

  private void raise(Fault raised, FaultChain within) {
    cpu.eip = raised.returnOffset(cpu.eip);
    chain = within;
    within.add(raised);
    faultTime = cpu.instructions;
    cpu.charge(FAULT_SURCHARGE);
    fault = raised;
    if (tracer != null) {
      tracer.interrupting();
    }
    if (witness != null) {
      witness.raised(raised);
    }
    if (!Interrupts.deliver(cpu, raised, within)) {
      within.endInShutdown();
      cpu.listener.shutDown(within.first());
    }
  }

  /** The level of the line from the interrupt controller. */
  public void requestInterrupt(boolean requested) {
    interruptRequested = requested;
  }

  public boolean acceptsInterrupt() {
    return cpu.flags.has(Flags.INTERRUPT)
        && !cpu.isAt64BitCode()
        && (lastBlock == null || !Translator.delaysInterrupts(lastBlock.instructions[lastIndex]));
  }

  /** Enters the handler of a device's interrupt. */
  public void interrupt(int vector) {
    cpu.halted = false;
    if (tracer != null) {
      tracer.interrupting();
    }
    if (witness != null) {
      witness.signalled(vector);
    }
    try {
      signal(vector);
    } catch (Fault raised) {
      raise(raised, new FaultChain(lastSite(), OptionalInt.of(vector)));
    }
  }

  void signal(int vector) {
    fault = null;
    Interrupts.signal(cpu, vector);
  }

  void callHandler(int vector) {
    fault = null;
    Interrupts.call(cpu, vector);
  }

  /** The exception that caused the latest interrupt, if one did. */
  public @Nullable Fault fault() {
    return fault;
  }

  /** The latest exception, or the one before it whose handler could not even be fetched. */
  public @Nullable FaultChain faultChain() {
    return chain;
  }

  /** The instruction that raised it. For one that could not be fetched, the one before. */
  public @Nullable Site faultSite() {
    return chain == null ? null : chain.site();
  }

  /** The instruction that ran last. */
  public @Nullable Site lastSite() {
    return lastBlock == null
        ? null
        : new Site(lastBlock.selector, lastBlock.instructions[lastIndex]);
  }

  /** It sees all from the next block on. */
  public void addWitness(Witness another) {
    witness = witness == null ? another : new Witnesses(witness, another);
    cpu.control.routeAccesses();
  }

  /** It may still see the rest of the present block. */
  public void removeWitness(Witness leaving) {
    witness = Witnesses.without(witness, leaving);
    cpu.control.routeAccesses();
  }

  public void setTracer(@Nullable Tracer newTracer) {
    tracer = newTracer;
  }
}
