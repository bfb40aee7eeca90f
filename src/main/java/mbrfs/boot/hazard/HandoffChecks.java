package mbrfs.boot.hazard;

import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.SI;

import mbrfs.codec.Bytes;
import mbrfs.codec.Entry;
import mbrfs.pc.Hex;
import mbrfs.pc.Machine;
import mbrfs.table.Partition;
import mbrfs.x86.Cpu;
import mbrfs.x86.Location;

/** Finds what a boot record is owed at its entry and does not get. */
final class HandoffChecks {
  private static final int DISK_VECTOR_SEGMENT = 0x13 * 4 + 2;

  private HandoffChecks() {}

  static void check(Cpu cpu, Findings findings, BootSector next) {
    // A boot manager that hooks INT 13h may have swapped the drives' numbers.
    boolean remapped = cpu.memory.peek(DISK_VECTOR_SEGMENT, 2) != Machine.ROM_SEGMENT;
    if (cpu.get(DL) != next.drive() && !remapped) {
      findings.report(
          HazardKind.HANDOFF_DL,
          "The sector came from drive "
              + Hex.number(next.drive())
              + ", but gets "
              + Hex.number(cpu.get(DL))
              + " in DL.");
    }
    if (next.lba() == 0) {
      return;
    }
    if (cpu.cs.selector() != 0) {
      findings.report(
          HazardKind.HANDOFF_CS, "The boot record is entered at " + cpu.location() + ".");
    }
    Entry given =
        Entry.decode(Bytes.of(cpu.memory.bytes(cpu.ds.base() + cpu.get(SI), Entry.SIZE)), 0);
    if (!describes(given, next)) {
      findings.report(
          HazardKind.HANDOFF_ENTRY,
          "DS:SI is "
              + new Location(cpu.ds.selector(), cpu.get(SI))
              + ", where the partition's entry is not.");
    }
  }

  /** A logical partition's start may be made absolute, and a GPT partition's entry is made up. */
  private static boolean describes(Entry given, BootSector next) {
    boolean absolute = given.start() == Math.min(next.lba(), Entry.MAX_LBA);
    for (Partition partition : next.table().partitions()) {
      Entry entry = partition.entry();
      if (partition.start() == next.lba()
          && !entry.isProtective()
          && next.table().gpt().isEmpty()) {
        return (absolute || given.start() == entry.start())
            && given.sectors() == entry.sectors()
            && given.type() != 0;
      }
    }
    return absolute;
  }
}
