package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.AL;
import static mbrfs.x86.Reg.DI;
import static mbrfs.x86.Reg.SI;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import mbrfs.codec.Mbr;
import mbrfs.pc.Screen;
import mbrfs.pc.bios.BiosCall;

/**
 * Finds an MBR's code or data in the bytes that belong to the disk id and the table. Reading those
 * is the MBR's job, so data counts only where it is plainly the code's own: text or a disk packet.
 */
final class TableChecks {
  private static final int PACKET_SIZE = 16;

  private final ShadowState state;
  private final Findings findings;
  private final int stage;
  private final boolean holdsTable;
  private boolean printedLastByte;

  TableChecks(ShadowState state, Findings findings, BootSector sector) {
    this.state = state;
    this.findings = findings;
    stage = sector.stage();
    holdsTable = sector.holdsTable();
  }

  void check(Instruction in, int address) {
    if (!holdsTable) {
      return;
    }
    checkRange(address, in.getLength(), "Execution");
    if (printedLastByte && in.getMnemonic() == Mnemonic.LODSB) {
      checkText(StringFlow.sourceSegment(in).in(state.cpu).base() + state.cpu.get(SI));
    } else if (printedLastByte && UseChecks.accessesMemory(in)) {
      checkText(state.address(in));
    }
    if (isOutput(in)) {
      printed(in.isStringInstruction() ? state.get(AL) : state.operand(in, 1));
    }
  }

  /** Whether it sends a byte to the screen or a port, without the BIOS. */
  private boolean isOutput(Instruction in) {
    return switch (in.getMnemonic()) {
      case Mnemonic.OUT -> true;
      case Mnemonic.STOSB, Mnemonic.STOSW ->
          Screen.isVideoMemory(state.cpu.es.base() + state.cpu.get(DI));
      case Mnemonic.MOV ->
          in.getOp0Kind() == OpKind.MEMORY && Screen.isVideoMemory(state.address(in));
      default -> false;
    };
  }

  private void printed(Shadow character) {
    int offset = character.offsetIn(stage);
    printedLastByte = offset == Mbr.BOOTSTRAP_SIZE - 1;
    report("Text", offset);
  }

  private void checkText(int address) {
    if (state.memory.read(address, 1).offsetIn(stage) == Mbr.BOOTSTRAP_SIZE) {
      report("Text", Mbr.BOOTSTRAP_SIZE);
    }
  }

  void check(BiosCall call) {
    if (holdsTable && call.vector() == 0x10 && call.function() == 0x0e) {
      printed(state.get(AL));
    } else if (holdsTable && call.vector() == 0x10 && !call.loads().isEmpty()) {
      checkRange(call.loads().get(0).address(), call.loads().get(0).length(), "Text");
    } else if (holdsTable && call.transfer() != null && call.transfer().extended()) {
      int packet = state.cpu.ds.base() + call.before().get(SI);
      int offset = state.memory.read(packet, 1).offsetIn(stage);
      boolean inPlace = offset >= 0 && offset < Mbr.SIGNATURE_OFFSET;
      report(
          "The disk address packet",
          inPlace ? Math.min(offset + PACKET_SIZE, Mbr.SIGNATURE_OFFSET) - 1 : -1);
    }
  }

  private void checkRange(int address, int length, String what) {
    for (int i = 0; i < length; i++) {
      report(what, state.memory.read(address + i, 1).offsetIn(stage));
    }
  }

  private void report(String what, int offset) {
    if (offset >= Mbr.BOOTSTRAP_SIZE && offset < Mbr.SIGNATURE_OFFSET) {
      findings.report(
          HazardKind.CODE_IN_TABLE, what + " runs into byte " + offset + " of the MBR.");
    }
  }
}
