package mbrfs.x86;

import static mbrfs.x86.Reg.AH;
import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.EAX;
import static mbrfs.x86.Reg.EBX;
import static mbrfs.x86.Reg.EDX;

import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.Register;
import org.jspecify.annotations.Nullable;

/** Instructions that move or widen a value. */
final class MoveOps {
  private MoveOps() {}

  static @Nullable Op of(Decoded in) {
    return switch (in.mnemonic()) {
      case Mnemonic.MOV -> mov(in);
      case Mnemonic.MOVZX -> move(in.first(), in.second());
      case Mnemonic.MOVSX -> extend(in.first(), in.second());
      case Mnemonic.CBW -> extend(Operand.of(AX, in.cpu()), Operand.of(AL, in.cpu()));
      case Mnemonic.CWDE -> extend(Operand.of(EAX, in.cpu()), Operand.of(AX, in.cpu()));
      case Mnemonic.CWD -> cpu -> cpu.set(DX, -(cpu.get(AX) >> 15));
      case Mnemonic.CDQ -> cpu -> cpu.set(EDX, cpu.get(EAX) >> 31);
      case Mnemonic.LEA -> loadAddress(in.first(), in.second());
      case Mnemonic.XCHG -> exchange(in.first(), in.second());
      case Mnemonic.BSWAP -> swapBytes(in.first());
      case Mnemonic.XLATB -> lookUp(in.first());
      case Mnemonic.LDS -> loadPointer(in.cpu().ds, in.first(), in.second());
      case Mnemonic.LES -> loadPointer(in.cpu().es, in.first(), in.second());
      case Mnemonic.LFS -> loadPointer(in.cpu().fs, in.first(), in.second());
      case Mnemonic.LGS -> loadPointer(in.cpu().gs, in.first(), in.second());
      case Mnemonic.LSS -> loadPointer(in.cpu().ss, in.first(), in.second());
      case Mnemonic.LAHF -> cpu -> cpu.set(AH, cpu.flags.get());
      case Mnemonic.SAHF -> cpu -> cpu.flags.set(0xff, cpu.get(AH));
      case Mnemonic.SALC -> cpu -> cpu.set(AL, -cpu.flags.carry());
      case Mnemonic.CMOVO,
          Mnemonic.CMOVNO,
          Mnemonic.CMOVB,
          Mnemonic.CMOVAE,
          Mnemonic.CMOVE,
          Mnemonic.CMOVNE,
          Mnemonic.CMOVBE,
          Mnemonic.CMOVA,
          Mnemonic.CMOVS,
          Mnemonic.CMOVNS,
          Mnemonic.CMOVP,
          Mnemonic.CMOVNP,
          Mnemonic.CMOVL,
          Mnemonic.CMOVGE,
          Mnemonic.CMOVLE,
          Mnemonic.CMOVG ->
          moveIf(in.condition(), in.first(), in.second());
      default -> null;
    };
  }

  private static @Nullable Op mov(Decoded in) {
    Segment target = in.segment(0);
    Segment source = in.segment(1);
    if (target != null) {
      Operand selector = in.second();
      return cpu -> cpu.protection.loadData(target, selector.get(cpu) & 0xffff);
    }
    if (source != null) {
      Operand to = in.first();
      return cpu -> to.set(cpu, source.selector());
    }
    boolean system =
        Math.max(in.instruction().getOp0Register(), in.instruction().getOp1Register())
            >= Register.CR0;
    return system ? null : move(in.first(), in.second());
  }

  private static Op move(Operand to, Operand from) {
    if (to.isMemory()) {
      return cpu -> to.store(cpu, from.direct(cpu));
    }
    return from.isMemory()
        ? cpu -> to.setDirect(cpu, from.load(cpu))
        : cpu -> to.setDirect(cpu, from.direct(cpu));
  }

  private static Op extend(Operand to, Operand from) {
    return cpu -> to.set(cpu, from.getSigned(cpu));
  }

  private static Op loadAddress(Operand to, Operand place) {
    return cpu -> to.setDirect(cpu, place.offset(cpu));
  }

  /** The decoder puts memory first, so it is written before a register of its address changes. */
  private static Op exchange(Operand a, Operand b) {
    return cpu -> {
      int old = a.getToChange(cpu);
      a.set(cpu, b.get(cpu));
      b.set(cpu, old);
    };
  }

  private static Op swapBytes(Operand a) {
    return cpu -> a.set(cpu, Integer.reverseBytes(a.get(cpu)));
  }

  private static Op lookUp(Operand table) {
    return cpu ->
        cpu.set(AL, cpu.read(table.segment(), cpu.get(EBX) + cpu.get(AL) & table.mask(), 1));
  }

  private static Op loadPointer(Segment segment, Operand to, Operand pointer) {
    return cpu -> {
      int offset = pointer.field(cpu, 0, to.size());
      cpu.protection.loadData(segment, pointer.field(cpu, to.size(), 2));
      to.set(cpu, offset);
    };
  }

  private static Op moveIf(int condition, Operand to, Operand from) {
    return cpu -> {
      int value = from.get(cpu);
      if (cpu.flags.holds(condition)) {
        to.set(cpu, value);
      }
    };
  }
}
