package mbrfs.pc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import mbrfs.pc.bios.Bios;
import mbrfs.x86.Journal;
import mbrfs.x86.Memory;
import mbrfs.x86.Snapshot;
import org.junit.jupiter.api.Test;

/** The VGA as the rest of the machine sees it: its timing, and its state. */
class VgaTest {
  private static final int STATUS = 0x3da;
  private static final int RETRACE = 0x08;

  private final Memory memory = new Memory(null);
  private final Machine machine = new Machine(memory, new Bystander());
  private final Vga vga = machine.vga;

  VgaTest() {
    Bios.install(machine, List.of(), new Bios.Quirks(true, false), new Bystander());
  }

  private void set(int port, int... valuesAndIndexes) {
    for (int word : valuesAndIndexes) {
      vga.write(port, word & 0xff);
      vga.write(port + 1, word >> 8);
    }
  }

  /** Goes from change to change for a second, and requires that there is none in between. */
  private int retracesInASecond() {
    int count = 0;
    long end = machine.clock.now() + Clock.SECOND;
    while (machine.clock.now() < end) {
      int status = vga.read(STATUS);
      long next = vga.nextChange(STATUS);
      assertThat(next).isGreaterThan(machine.clock.now());
      machine.clock.skipTo(next - 1);
      assertThat(vga.read(STATUS)).isEqualTo(status);
      machine.clock.skipTo(next);
      count += (vga.read(STATUS) & ~status & RETRACE) == 0 ? 0 : 1;
    }
    return count;
  }

  @Test
  void theRetraceFollowsTheRegisters() {
    assertThat(retracesInASecond()).isCloseTo(70, within(1));

    set(0x3d4, 0x0c11, 0x0b06, 0x3e07, 0xea10, 0xdf12);

    assertThat(retracesInASecond()).isCloseTo(60, within(1));
    assertThat(vga.nextChange(0x3ba)).isEqualTo(Clock.NEVER);
    assertThat(vga.nextChange(0x3d5)).isEqualTo(Clock.NEVER);
  }

  @Test
  void aSnapshotBringsBackTheMappingAndTheText() {
    memory.write(Screen.COLOUR_TEXT, 1, 'A');
    Snapshot snapshot = new Snapshot(new Snapshot.Layout(List.of(vga)));
    Journal journal = memory.openJournal();
    set(0x3c4, 0x0102);
    memory.write(Screen.COLOUR_TEXT, 2, 0x1e42);
    assertThat(memory.read(Screen.COLOUR_TEXT, 2)).isEqualTo(0x0742);
    assertThat(snapshot.matches()).isFalse();

    journal.undo();
    snapshot.restore();

    assertThat(machine.screen.text().get(0)).startsWith("A ");
    memory.write(Screen.COLOUR_TEXT, 2, 0x1e43);
    assertThat(memory.peek(Screen.COLOUR_TEXT, 2)).isEqualTo(0x1e43);
    assertThat(snapshot.matches()).isTrue();
  }

  @Test
  void theScreenTellsWhereItsCellsAre() {
    Screen screen = machine.screen;

    screen.setLayout(Screen.MONO_TEXT, 90, 60);
    vga.setStartCell(5);

    assertThat(List.of(screen.base(), screen.columns(), screen.rows()))
        .containsExactly(Screen.MONO_TEXT, 90, 60);
    assertThat(screen.firstCell()).isEqualTo(Screen.MONO_TEXT + 10);
    assertThat(screen.pitch()).isEqualTo(180);
    assertThat(screen.isBlanked()).isFalse();
    set(0x3c4, 0x2001);
    assertThat(screen.isBlanked()).isTrue();
  }
}
