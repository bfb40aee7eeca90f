package mbrfs.x86;

import static mbrfs.x86.ProtectionOps.protectedOnly;
import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.Register;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Instructions that control the processor or reach outside it, and those that it lacks. */
final class SystemOps {

  private SystemOps() {}

  static Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.NOP, Mnemonic.RESERVEDNOP, Mnemonic.PAUSE, Mnemonic.ENDBR32 -> cpu -> {};
      case Mnemonic.CLI -> setInterruptFlag("CLI", false);
      case Mnemonic.STI -> setInterruptFlag("STI", true);
      case Mnemonic.CLD -> setFlag(Flags.DIRECTION, false);
      case Mnemonic.STD -> setFlag(Flags.DIRECTION, true);
      case Mnemonic.IN -> input(in.first(), in.second());
      case Mnemonic.OUT -> output(in.first(), in.second());
      case Mnemonic.CPUID -> Cpuid::answer;
      case Mnemonic.RDTSC -> SystemOps::readTimeStamp;
      case Mnemonic.SMSW -> store(in.first(), () -> in.cpu().control.get(0));
      case Mnemonic.SGDT -> storeTable(in.cpu().protection.gdt, in.first());
      case Mnemonic.SIDT -> storeTable(in.cpu().protection.idt, in.first());
      case Mnemonic.LLDT ->
          protectedOnly(privileged(load(in.first(), in.cpu().protection::loadLdt)));
      case Mnemonic.LTR -> protectedOnly(privileged(load(in.first(), in.cpu().task::load)));
      case Mnemonic.SLDT -> protectedOnly(store(in.first(), () -> in.cpu().protection.ldtSelector));
      case Mnemonic.STR -> protectedOnly(store(in.first(), in.cpu().task::selector));
      // Enough of a coprocessor for the usual test of whether there is one.
      case Mnemonic.WAIT -> SystemOps::awaitCoprocessor;
      case Mnemonic.FNCLEX -> onCoprocessor(cpu -> {});
      case Mnemonic.FNINIT -> onCoprocessor(cpu -> cpu.system.resetCoprocessor());
      case Mnemonic.FNSTSW -> onCoprocessor(store(in.first(), () -> 0));
      case Mnemonic.FNSTCW -> onCoprocessor(store(in.first(), in.cpu().system::coprocessorControl));
      case Mnemonic.FLDCW ->
          onCoprocessor(load(in.first(), in.cpu().system::setCoprocessorControl));
      case Mnemonic.INVALID, Mnemonic.UD0, Mnemonic.UD1, Mnemonic.UD2, Mnemonic.RSM ->
          SystemOps::invalid;
      default -> {
        Op op = forRing0(in);
        yield op == null ? beyondIntegers(in.instruction()) : privileged(op);
      }
    };
  }

  private static @Nullable Op forRing0(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.WBINVD, Mnemonic.INVD -> cpu -> {};
      case Mnemonic.INVLPG -> forgetPage(in.first());
      case Mnemonic.HLT -> cpu -> cpu.setHalted(true);
      case Mnemonic.RDMSR -> cpu -> setPair(cpu, cpu.system.modelRegister(cpu.get(ECX)));
      case Mnemonic.WRMSR -> cpu -> cpu.system.setModelRegister(cpu.get(ECX), pair(cpu));
      case Mnemonic.MOV -> moveSystemRegister(in);
      case Mnemonic.LMSW -> load(in.first(), in.cpu().control::setStatusWord);
      case Mnemonic.CLTS -> cpu -> cpu.control.setTaskSwitched(false);
      case Mnemonic.LGDT -> loadTable(in.cpu().protection.gdt, in);
      case Mnemonic.LIDT -> loadTable(in.cpu().protection.idt, in);
      default -> null;
    };
  }

  /** None is emulated, but one that the control registers forbid faults before it does anything. */
  private static Op beyondIntegers(Instruction instruction) {
    Op op = unsupported("an instruction outside the integer set");
    boolean vector = false;
    for (int i = 0; i < instruction.getOpCount(); i++) {
      vector |= Register.isXMM(instruction.getOpRegister(i));
    }
    if (vector) {
      Op guarded = onCoprocessor(op);
      return cpu -> (cpu.control.allowsSse() ? guarded : (Op) SystemOps::invalid).run(cpu);
    }
    // The decoder numbers instructions by opcode, and these are the first and last of D8h to DFh.
    boolean escapes =
        instruction.getCode() >= Code.FADD_M32FP && instruction.getCode() <= Code.FCOMIP_ST0_STI;
    return escapes ? onCoprocessor(op) : op;
  }

  private static Op privileged(Op op) {
    return cpu -> {
      Privilege.requireRing0(cpu);
      op.run(cpu);
    };
  }

  private static Op onCoprocessor(Op op) {
    return cpu -> {
      if (cpu.control.trapsCoprocessor()) {
        throw Fault.noCoprocessor();
      }
      op.run(cpu);
    };
  }

  private static void awaitCoprocessor(Cpu cpu) {
    if (cpu.control.trapsWait()) {
      throw Fault.noCoprocessor();
    }
  }

  private static Op forgetPage(Operand place) {
    return cpu -> cpu.mmu.tlb.forget(place.segment().base() + place.offset(cpu));
  }

  private static Op setInterruptFlag(String name, boolean on) {
    return cpu -> {
      Privilege.requireIopl(cpu, name);
      cpu.flags.setControl(Flags.INTERRUPT, on);
    };
  }

  private static Op setFlag(int flag, boolean on) {
    return cpu -> cpu.flags.setControl(flag, on);
  }

  private static Op input(Operand to, Operand port) {
    return cpu -> {
      Privilege.requirePort(cpu, port.get(cpu), to.size());
      to.set(cpu, cpu.ports.in(port.get(cpu), to.size()));
    };
  }

  private static Op output(Operand port, Operand from) {
    return cpu -> {
      Privilege.requirePortToWrite(cpu, port.get(cpu), from.size());
      cpu.ports.out(port.get(cpu), from.size(), from.get(cpu));
    };
  }

  private static void readTimeStamp(Cpu cpu) {
    if (cpu.control.hidesTimeStamp()) {
      Privilege.requireRing0(cpu);
    }
    setPair(cpu, cpu.ports.timeStamp());
  }

  private static long pair(Cpu cpu) {
    return (long) cpu.get(EDX) << 32 | Integer.toUnsignedLong(cpu.get(EAX));
  }

  private static void setPair(Cpu cpu, long value) {
    cpu.set(EAX, (int) value);
    cpu.set(EDX, (int) (value >> 32));
  }

  private static Op moveSystemRegister(Decoded in) {
    int target = in.instruction().getOp0Register();
    int source = in.instruction().getOp1Register();
    Operand general = in.operand(target >= Register.CR0 ? 1 : 0);
    if (target >= Register.DR0) {
      return cpu -> cpu.system.setDebugRegister(target - Register.DR0, general.get(cpu));
    }
    if (target >= Register.CR0) {
      return cpu -> cpu.control.set(target - Register.CR0, general.get(cpu));
    }
    return source >= Register.DR0
        ? cpu -> general.set(cpu, cpu.system.debugRegister(source - Register.DR0))
        : cpu -> general.set(cpu, cpu.control.get(source - Register.CR0));
  }

  private static Op load(Operand word, IntConsumer register) {
    return cpu -> register.accept(word.get(cpu) & 0xffff);
  }

  private static Op store(Operand to, IntSupplier register) {
    return cpu -> to.set(cpu, register.getAsInt());
  }

  private static Op loadTable(Protection.Table table, Decoded in) {
    Operand from = in.first();
    int code = in.instruction().getCode();
    int baseMask = code == Code.LGDT_M1632_16 || code == Code.LIDT_M1632_16 ? 0xff_ffff : -1;
    return cpu -> {
      int limit = from.field(cpu, 0, 2);
      table.base = Integer.toUnsignedLong(from.field(cpu, 2, 4) & baseMask);
      table.limit = limit;
    };
  }

  private static Op storeTable(Protection.Table table, Operand to) {
    return cpu -> {
      to.checkWrite(cpu, 0, 2);
      to.checkWrite(cpu, 2, 4);
      to.setField(cpu, 0, 2, table.limit);
      to.setField(cpu, 2, 4, (int) table.base);
    };
  }

  private static void invalid(Cpu cpu) {
    throw Fault.invalidOpcode();
  }

  private static Op unsupported(String what) {
    return cpu -> {
      throw new Unsupported(what);
    };
  }
}
