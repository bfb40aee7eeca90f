package mbrfs.check;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.dec.Decoder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;

/** Tells a boot sector's instructions from its data by following the jumps from its first byte. */
final class CodeFinder {
  static final int ORIGIN = 0x7c00;

  private static final int SECTOR = 512;
  private static final int UNKNOWN = -1;

  private final byte[] code;
  private final NavigableMap<Integer, Instruction> found = new TreeMap<>();
  private final BitSet covered = new BitSet();
  private final Queue<Integer> entries = new ArrayDeque<>();
  private final Queue<Integer> returns = new ArrayDeque<>();

  // Enough of the machine to see where "push address, ret" leads.
  private final Map<Integer, Integer> constants = new HashMap<>();
  private final Deque<Integer> pushed = new ArrayDeque<>();
  private boolean copiesItself;

  private CodeFinder(byte[] code) {
    this.code = code;
  }

  /** The instructions by their offsets. */
  static NavigableMap<Integer, Instruction> instructions(byte[] code) {
    CodeFinder finder = new CodeFinder(code);
    finder.entries.add(0);
    // What follows a call may be its inline argument, so sure targets claim their bytes first.
    while (!finder.entries.isEmpty() || !finder.returns.isEmpty()) {
      finder.follow(finder.entries.isEmpty() ? finder.returns.remove() : finder.entries.remove());
    }
    return finder.found;
  }

  private void follow(int entry) {
    constants.clear();
    pushed.clear();
    int at = entry;
    while (at < code.length && !isPadding(at)) {
      Decoder decoder = new Decoder(16, Arrays.copyOfRange(code, at, code.length));
      decoder.setIP((long) ORIGIN + at);
      Instruction instruction = decoder.decode();
      int next = at + instruction.getLength();
      if (instruction.isInvalid() || !covered.get(at, next).isEmpty()) {
        return;
      }
      found.put(at, instruction);
      covered.set(at, next);
      reach(target(instruction));
      track(instruction);
      if (!runsOn(instruction, next)) {
        return;
      }
      at = next;
    }
  }

  /** Where the instruction may jump to, as far as that can be told without running it. */
  private int target(Instruction instruction) {
    if (instruction.getFlowControl() == FlowControl.RETURN) {
      return pushed.isEmpty() ? UNKNOWN : pushed.pop();
    }
    return switch (instruction.getOp0Kind()) {
      case OpKind.NEAR_BRANCH16 -> instruction.getNearBranch16() & 0xffff;
      case OpKind.FAR_BRANCH16 ->
          (instruction.getFarBranchSelector() & 0xffff) * 16
              + (instruction.getFarBranch16() & 0xffff);
      default ->
          instruction.getCode() == Code.JMP_RM16
              ? constants.getOrDefault(instruction.getOp0Register(), UNKNOWN)
              : UNKNOWN;
    };
  }

  private boolean runsOn(Instruction instruction, int next) {
    int flow = instruction.getFlowControl();
    boolean mayNotReturn =
        flow == FlowControl.CALL
            || flow == FlowControl.INDIRECT_CALL
            || flow == FlowControl.INTERRUPT
            || instruction.getMnemonic() == Mnemonic.HLT;
    if (mayNotReturn && !Listing.isMessage(code, next)) {
      returns.add(next);
    }
    return !mayNotReturn && (flow == FlowControl.NEXT || flow == FlowControl.CONDITIONAL_BRANCH);
  }

  private void track(Instruction instruction) {
    switch (instruction.getCode()) {
      case Code.MOV_R16_IMM16 ->
          constants.put(instruction.getOp0Register(), instruction.getImmediate16() & 0xffff);
      case Code.PUSH_IMM16 -> pushed.push(instruction.getImmediate16() & 0xffff);
      case Code.PUSH_R16 ->
          pushed.push(constants.getOrDefault(instruction.getOp0Register(), UNKNOWN));
      case Code.MOVSB_M8_M8, Code.MOVSW_M16_M16, Code.MOVSD_M32_M32 -> copiesItself = true;
      default -> {
        if (instruction.getMnemonic() == Mnemonic.PUSH) {
          pushed.push(UNKNOWN);
        } else if (instruction.getMnemonic() == Mnemonic.POP) {
          pushed.poll();
        } else if (instruction.getOpCount() > 0) {
          constants.remove(instruction.getOp0Register());
        }
      }
    }
  }

  /** An MBR copies itself to another multiple of 512, and goes on there. */
  private void reach(int address) {
    boolean inPlace = address >= ORIGIN && address < ORIGIN + SECTOR;
    if (inPlace || (copiesItself && address != UNKNOWN)) {
      entries.add(address % SECTOR);
    }
  }

  private boolean isPadding(int at) {
    int length = Math.min(4, code.length - at);
    return Arrays.equals(code, at, at + length, new byte[length], 0, length);
  }
}
