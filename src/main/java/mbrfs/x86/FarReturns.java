package mbrfs.x86;

import java.util.List;

/** RETF and IRET: within a ring, to an outer one, to virtual 8086 mode or to another task. */
final class FarReturns {
  private FarReturns() {}

  /** {@code released} is the count of bytes of arguments. */
  static void fromCall(Cpu cpu, int size, int released) {
    Stack stack = cpu.openStack();
    int offset = stack.pop(size);
    int selector = stack.popSelector(size);
    stack.move(released);
    resume(cpu, selector, offset, stack, size, released);
  }

  static void fromInterrupt(Cpu cpu, int size) {
    Privilege.requireVirtualIopl(cpu, "IRET");
    if (!cpu.usesParagraphs() && cpu.flags.has(Flags.NESTED_TASK)) {
      if (cpu.control.isLongMode()) {
        throw Fault.protection(0, "IRET with the NT flag set, in long mode");
      }
      new TaskSwitch(cpu, cpu.task.previous(), TaskSwitch.Kind.RETURN).run(null);
      return;
    }
    Stack stack = cpu.openStack();
    int offset = stack.pop(size);
    int selector = stack.popSelector(size);
    int flags = stack.pop(size);
    int changeable = Privilege.changeableFlags(cpu, size);
    boolean mayEnterVirtual = cpu.isProtected() && cpu.ring == 0 && !cpu.control.isLongMode();
    if (mayEnterVirtual && (flags & Flags.VIRTUAL_8086) != 0) {
      enterVirtual(cpu, selector, offset, stack);
    } else {
      resume(cpu, selector, offset, stack, size, 0);
    }
    cpu.flags.set(changeable, flags);
  }

  private static void resume(
      Cpu cpu, int selector, int offset, Stack stack, int size, int released) {
    if (cpu.usesParagraphs()) {
      FarJumps.toParagraph(cpu, selector, offset, stack);
      return;
    }
    Destination destination = Destination.resumed(cpu, selector, offset, Fault.PROTECTION);
    int ring = destination.ring();
    if (ring == cpu.ring) {
      destination.enter(cpu, stack);
      return;
    }
    int pointer = stack.pop(size);
    int stackSelector = stack.popSelector(size);
    boolean to64Bits = cpu.control.isLongMode() && destination.code().isLong();
    if (to64Bits && Selector.isNull(stackSelector) && ring != Cpu.USER_RING) {
      throw new Unsupported("a return to an outer ring with a null SS");
    }
    Stack outer = new Stack(cpu, ring, stackSelector, pointer, Fault.PROTECTION);
    outer.move(released);
    destination.enter(cpu, outer);
    for (Segment segment : cpu.dataSegments) {
      segment.hideFrom(ring);
    }
  }

  private static void enterVirtual(Cpu cpu, int paragraph, int offset, Stack stack) {
    int pointer = stack.pop(4);
    List<Segment> inFrame = List.of(cpu.ss, cpu.es, cpu.ds, cpu.fs, cpu.gs);
    int[] paragraphs = new int[inFrame.size()];
    for (int i = 0; i < paragraphs.length; i++) {
      paragraphs[i] = stack.popSelector(4);
    }
    for (int i = 0; i < paragraphs.length; i++) {
      inFrame.get(i).loadVirtual(paragraphs[i]);
    }
    cpu.cs.loadVirtual(paragraph);
    cpu.eip = offset & Reg.mask(2);
    cpu.registers[Cpu.STACK] = pointer;
    cpu.ring = Cpu.USER_RING;
    cpu.flags.setControl(Flags.VIRTUAL_8086, true);
  }
}
