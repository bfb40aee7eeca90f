package mbrfs.x86;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Writes the class of a {@link Region}: its blocks, the jumps among them, and the ways out. */
final class RegionCode {
  private static final String NAME = "mbrfs/x86/CompiledRegion";

  /** A loop that has gone round so often is likely to go on, and is better done in bulk. */
  private static final int ROUNDS_BEFORE_BULK = 48;

  private final Cpu cpu;
  private final List<Block> blocks;
  private final ClassWriter file = new ClassWriter(0);
  private final Bytecode code;
  private final OperandCode operands;
  private final FlagCode flags;
  private final InstructionCode instructions;
  private final Map<Integer, Integer> indexes = new HashMap<>();
  private final Label[] starts;
  private final List<Region.Exit> exits = new ArrayList<>();
  private int present;

  /** The blocks have to be in place, and in the order of their offsets. */
  RegionCode(Cpu cpu, List<Block> blocks, Windows windows) {
    this.cpu = cpu;
    this.blocks = blocks;
    String body = Type.getInternalName(RegionBody.class);
    file.visit(Opcodes.V17, Opcodes.ACC_FINAL, NAME, null, body, null);
    MethodVisitor constructor = file.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, body, "<init>", "()V", false);
    constructor.visitInsn(Opcodes.RETURN);
    constructor.visitMaxs(1, 1);
    String parameters = Type.getDescriptor(Cpu.class) + Type.getDescriptor(Op[].class) + "I";
    code = new Bytecode(file.visitMethod(0, "run", "(" + parameters + ")V", null, null));
    operands = new OperandCode(code, cpu, windows);
    flags = new FlagCode(code);
    instructions = new InstructionCode(code, operands, flags);
    starts = new Label[blocks.size()];
    for (int index = 0; index < starts.length; index++) {
      indexes.put(blocks.get(index).start, index);
      starts[index] = new Label();
    }
  }

  /** Writes the method, and says how many bytes it has. */
  int write() {
    code.begin(NAME);
    code.load(Bytecode.ENTRY)
        .method
        .visitTableSwitchInsn(0, starts.length - 1, code.leaving, starts);
    for (present = 0; present < starts.length; present++) {
      code.label(starts[present]);
      write(blocks.get(present));
    }
    code.label(code.leaving);
    int size = code.op(Opcodes.RETURN).size();
    code.end();
    return size;
  }

  Region region() {
    return new Region(
        cpu, blocks, RegionClass.of(file.toByteArray()), instructions.calledOps, exits);
  }

  private void write(Block block) {
    flags.forget();
    operands.beginBlock(block);
    for (int index = 0; index < block.ops.length; index++) {
      Decoded in = new Decoded(block.instructions[index], cpu);
      Runnable writer =
          in.isNearBranch() ? () -> branch(in) : instructions.of(in, block.ops[index]);
      if (index == 0 || writer == null || in.mayFault()) {
        expect(new Region.Exit(block, index, writer == null));
      }
      if (index == 0) {
        code.get("left").with(Opcodes.ISUB, block.ops.length).op(Opcodes.DUP).put("left");
        code.jump(Opcodes.IFLE, code.leaving);
      }
      if (writer == null) {
        code.op(Opcodes.RETURN);
        return;
      }
      writer.run();
    }
    if (!new Decoded(block.last(), cpu).isNearBranch()) {
      goTo((int) block.end());
    }
  }

  private void expect(Region.Exit exit) {
    code.put("exit", exits.size());
    exits.add(exit);
  }

  private void branch(Decoded in) {
    Instruction instruction = in.instruction();
    int next = instruction.getNextIP32();
    if (instruction.getFlowControl() == FlowControl.CONDITIONAL_BRANCH) {
      jumpIfTaken(in);
      goTo(next);
    } else if (in.mnemonic() == Mnemonic.RET) {
      int released = instruction.getOpCount() == 0 ? 0 : in.first().value();
      operands.fetch(operands.onStack(0, in.stackBytes() - released)).store(Bytecode.X);
      operands.add(operands.stackPointer(), in.stackBytes());
      goToOneOf(returnPlaces());
    } else {
      boolean isDirect = instruction.isJmpShortOrNear() || instruction.isCallNear();
      if (!isDirect) {
        operands.fetch(in.first()).store(Bytecode.X);
      }
      if (in.mnemonic() == Mnemonic.CALL) {
        operands.push(Operand.constant(next, 4, cpu), in.stackBytes());
      }
      if (isDirect) {
        goTo(in.target());
      } else {
        goToOneOf(blocks.get(present).successors());
      }
    }
  }

  private void jumpIfTaken(Decoded in) {
    int index = indexes.getOrDefault(in.target(), -1);
    if (index >= 0 && blocks.get(index).loop == null && in.instruction().isJccShortOrNear()) {
      flags.jumpIf(in.condition(), starts[index]);
      return;
    }
    Label straight = new Label();
    skipUnlessTaken(in, straight);
    goTo(in.target());
    code.label(straight);
  }

  private void skipUnlessTaken(Decoded in, Label straight) {
    if (in.instruction().isJccShortOrNear()) {
      flags.jumpIf(in.condition() ^ 1, straight);
      return;
    }
    Operand counter = operands.register(Cpu.COUNTER, in.counterSize());
    if (in.instruction().isJcxShort()) {
      operands.get(counter).jump(Opcodes.IFNE, straight);
      return;
    }
    operands.add(counter, -1);
    operands.get(counter).jump(Opcodes.IFEQ, straight);
    if (in.mnemonic() != Mnemonic.LOOP) {
      flags.jumpIf(Flags.IF_ZERO ^ (in.mnemonic() == Mnemonic.LOOPE ? 1 : 0), straight);
    }
  }

  private int[] returnPlaces() {
    IntStream afterCalls =
        blocks.stream()
            .filter(block -> block.last().getMnemonic() == Mnemonic.CALL)
            .mapToInt(block -> (int) block.end());
    return IntStream.concat(afterCalls, IntStream.of(blocks.get(present).successors())).toArray();
  }

  /** Goes to the offset in X, which stays within the region if it is one of those expected. */
  private void goToOneOf(int[] expected) {
    int[] offsets =
        IntStream.of(expected).filter(indexes::containsKey).distinct().sorted().toArray();
    Label[] cases = new Label[offsets.length];
    Arrays.setAll(cases, i -> starts[Objects.requireNonNull(indexes.get(offsets[i]))]);
    Label elsewhere = new Label();
    code.load(Bytecode.X).method.visitLookupSwitchInsn(elsewhere, offsets, cases);
    code.label(elsewhere);
    code.load(Bytecode.X).put("eip");
    leave();
  }

  private void goTo(int offset) {
    Integer index = indexes.get(offset);
    BulkLoop loop = index == null ? null : blocks.get(index).loop;
    if (index != null && (loop == null || !loop.group.blocks.contains(blocks.get(present)))) {
      (loop == null ? code : code.put("rounds", 0)).jump(Opcodes.GOTO, starts[index]);
      return;
    }
    if (index != null) {
      code.get("rounds").with(Opcodes.IADD, 1).op(Opcodes.DUP).put("rounds");
      code.push(ROUNDS_BEFORE_BULK).jump(Opcodes.IF_ICMPLT, starts[index]);
    }
    code.put("eip", offset);
    leave();
  }

  private void leave() {
    expect(new Region.Exit(blocks.get(present), blocks.get(present).ops.length, true));
    code.op(Opcodes.RETURN);
  }
}
