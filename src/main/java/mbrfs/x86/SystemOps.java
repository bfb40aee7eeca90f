package mbrfs.x86;

import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.Register;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;

/** Instructions that control the processor or reach outside it, and those that it lacks. */
final class SystemOps {
  private SystemOps() {}

  static Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.NOP,
          Mnemonic.RESERVEDNOP,
          Mnemonic.PAUSE,
          Mnemonic.WAIT,
          Mnemonic.WBINVD,
          Mnemonic.INVD,
          Mnemonic.INVLPG,
          Mnemonic.ENDBR32,
          Mnemonic.FNCLEX ->
          cpu -> {};
      case Mnemonic.CLI -> setFlag(Flags.INTERRUPT, false);
      case Mnemonic.STI -> setFlag(Flags.INTERRUPT, true);
      case Mnemonic.CLD -> setFlag(Flags.DIRECTION, false);
      case Mnemonic.STD -> setFlag(Flags.DIRECTION, true);
      case Mnemonic.HLT -> cpu -> cpu.setHalted(true);
      case Mnemonic.IN -> input(in.first(), in.second());
      case Mnemonic.OUT -> output(in.first(), in.second());
      case Mnemonic.CPUID -> Cpuid::answer;
      case Mnemonic.RDTSC -> cpu -> setPair(cpu, cpu.ports.timeStamp());
      case Mnemonic.RDMSR -> cpu -> setPair(cpu, cpu.system.modelRegister(cpu.get(ECX)));
      case Mnemonic.WRMSR -> cpu -> cpu.system.setModelRegister(cpu.get(ECX), cpu.get(EAX));
      case Mnemonic.MOV -> moveSystemRegister(in);
      case Mnemonic.SMSW -> store(in.first(), () -> in.cpu().system.get(Register.CR0));
      case Mnemonic.LMSW -> load(in.first(), in.cpu().system::setStatusWord);
      case Mnemonic.CLTS -> cpu -> cpu.system.clearTaskSwitched();
      case Mnemonic.LGDT -> loadTable(in.cpu().protection.gdt, in);
      case Mnemonic.LIDT -> loadTable(in.cpu().protection.idt, in);
      case Mnemonic.SGDT -> storeTable(in.cpu().protection.gdt, in.first());
      case Mnemonic.SIDT -> storeTable(in.cpu().protection.idt, in.first());
      case Mnemonic.LLDT -> protectedOnly(load(in.first(), in.cpu().protection::loadLdt));
      case Mnemonic.LTR -> protectedOnly(load(in.first(), in.cpu().protection::loadTask));
      case Mnemonic.SLDT -> protectedOnly(store(in.first(), () -> in.cpu().protection.ldtSelector));
      case Mnemonic.STR -> protectedOnly(store(in.first(), () -> in.cpu().protection.taskSelector));
      case Mnemonic.ARPL, Mnemonic.LAR, Mnemonic.LSL, Mnemonic.VERR, Mnemonic.VERW ->
          protectedOnly(unsupported("a privilege check"));
      // Enough of a coprocessor for the usual test of whether there is one.
      case Mnemonic.FNINIT -> cpu -> cpu.system.resetCoprocessor();
      case Mnemonic.FNSTSW -> store(in.first(), () -> 0);
      case Mnemonic.FNSTCW -> store(in.first(), in.cpu().system::coprocessorControl);
      case Mnemonic.FLDCW -> load(in.first(), in.cpu().system::setCoprocessorControl);
      case Mnemonic.INVALID, Mnemonic.UD0, Mnemonic.UD1, Mnemonic.UD2, Mnemonic.RSM ->
          SystemOps::invalid;
      default -> unsupported("an instruction outside the integer set");
    };
  }

  private static Op setFlag(int flag, boolean on) {
    return cpu -> cpu.flags.setControl(flag, on);
  }

  private static Op input(Operand to, Operand port) {
    return cpu -> to.set(cpu, cpu.ports.in(port.get(cpu), to.size()));
  }

  private static Op output(Operand port, Operand from) {
    return cpu -> cpu.ports.out(port.get(cpu), from.size(), from.get(cpu));
  }

  private static void setPair(Cpu cpu, long value) {
    cpu.set(EAX, (int) value);
    cpu.set(EDX, (int) (value >> 32));
  }

  private static Op moveSystemRegister(Decoded in) {
    SystemRegisters system = in.cpu().system;
    int target = in.instruction().getOp0Register();
    int source = in.instruction().getOp1Register();
    Operand general = in.operand(target >= Register.CR0 ? 1 : 0);
    return target >= Register.CR0
        ? cpu -> system.set(target, general.get(cpu))
        : store(general, () -> system.get(source));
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
      table.base = from.field(cpu, 2, 4) & baseMask;
      table.limit = from.field(cpu, 0, 2);
    };
  }

  private static Op storeTable(Protection.Table table, Operand to) {
    return cpu -> {
      to.setField(cpu, 0, 2, table.limit);
      to.setField(cpu, 2, 4, table.base);
    };
  }

  private static Op protectedOnly(Op op) {
    return cpu -> {
      if (!cpu.isProtected()) {
        throw Fault.invalidOpcode();
      }
      op.run(cpu);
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
