package mbrfs.x86;

import static mbrfs.x86.Reg.ECX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Mnemonic;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Instructions that ask about selectors, and the fast system calls. */
final class ProtectionOps {
  private static final int ACCESS_RIGHTS = 0x00ff_ff00;

  /** Sets of system types, with a bit for each. TSSs and the LDT have a limit. */
  private static final int WITH_LIMIT = 1 << 1 | 1 << 2 | 1 << 3 | 1 << 9 | 1 << 11;

  private static final int WITH_RIGHTS = WITH_LIMIT | 1 << 4 | 1 << 5 | 1 << 12;
  private static final int IN_LONG_MODE = 1 << 2 | 1 << 9 | 1 << 11 | 1 << 12;

  private ProtectionOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.ARPL -> protectedOnly(adjustRing(in.first(), in.second()));
      case Mnemonic.LAR -> protectedOnly(loadField(in.first(), in.second(), false));
      case Mnemonic.LSL -> protectedOnly(loadField(in.first(), in.second(), true));
      case Mnemonic.VERR -> protectedOnly(verify(in.first(), Descriptor::isReadable));
      case Mnemonic.VERW -> protectedOnly(verify(in.first(), Descriptor::isWritable));
      case Mnemonic.SYSENTER -> ProtectionOps::enterSystem;
      case Mnemonic.SYSEXIT -> ProtectionOps::leaveSystem;
      default -> null;
    };
  }

  static Op protectedOnly(Op op) {
    return cpu -> {
      if (cpu.usesParagraphs()) {
        throw Fault.invalidOpcode();
      }
      op.run(cpu);
    };
  }

  private static Op adjustRing(Operand target, Operand model) {
    return cpu -> {
      int selector = target.get(cpu);
      int ring = Selector.ring(model.get(cpu));
      boolean weakens = Selector.ring(selector) < ring;
      if (weakens) {
        target.set(cpu, Selector.withRing(selector, ring));
      }
      cpu.flags.setZero(weakens);
    };
  }

  private static Op loadField(Operand to, Operand selector, boolean limit) {
    return cpu -> {
      Descriptor descriptor = visible(cpu, selector);
      if (descriptor == null || !isSegmentOr(cpu, descriptor, limit ? WITH_LIMIT : WITH_RIGHTS)) {
        cpu.flags.setZero(false);
        return;
      }
      to.set(cpu, limit ? (int) descriptor.limit() : descriptor.high() & ACCESS_RIGHTS);
      cpu.flags.setZero(true);
    };
  }

  private static boolean isSegmentOr(Cpu cpu, Descriptor descriptor, int systemTypes) {
    int types = cpu.control.isLongMode() ? systemTypes & IN_LONG_MODE : systemTypes;
    return descriptor.systemType() < 0 || (types >> descriptor.systemType() & 1) != 0;
  }

  private static Op verify(Operand selector, Predicate<Descriptor> allows) {
    return cpu -> {
      Descriptor descriptor = visible(cpu, selector);
      cpu.flags.setZero(descriptor != null && allows.test(descriptor));
    };
  }

  private static @Nullable Descriptor visible(Cpu cpu, Operand operand) {
    int selector = operand.get(cpu) & Selector.MASK;
    Descriptor descriptor = cpu.protection.find(selector);
    return descriptor != null && cpu.protection.isVisible(selector, descriptor) ? descriptor : null;
  }

  private static void enterSystem(Cpu cpu) {
    int selector = systemSelector(cpu);
    if (cpu.control.isLongMode()) {
      throw new Unsupported("SYSENTER in long mode");
    }
    cpu.flags.setControl(Flags.VIRTUAL_8086 | Flags.INTERRUPT, false);
    enterFlat(cpu, selector, 0, (int) cpu.system.modelRegister(SystemRegisters.SYSENTER_EIP));
    cpu.registers[Cpu.STACK] = (int) cpu.system.modelRegister(SystemRegisters.SYSENTER_ESP);
  }

  private static void leaveSystem(Cpu cpu) {
    Privilege.requireRing0(cpu);
    enterFlat(cpu, systemSelector(cpu) + 2 * Descriptor.SIZE, Cpu.USER_RING, cpu.get(EDX));
    cpu.registers[Cpu.STACK] = cpu.get(ECX);
  }

  private static int systemSelector(Cpu cpu) {
    int selector = (int) cpu.system.modelRegister(SystemRegisters.SYSENTER_CS) & Selector.MASK;
    if (!cpu.isProtected() || Selector.isNull(selector)) {
      throw Fault.protection(0, "fast system calls need protected mode and SYSENTER_CS");
    }
    return selector;
  }

  private static void enterFlat(Cpu cpu, int selector, int ring, int offset) {
    new Destination(selector & Selector.MASK, Descriptor.flat(true, ring), offset, ring).load(cpu);
    int stack = Selector.withRing(selector + Descriptor.SIZE & Selector.MASK, ring);
    cpu.ss.load(stack, Descriptor.flat(false, ring));
  }
}
