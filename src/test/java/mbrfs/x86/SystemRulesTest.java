package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/** What Intel's manual asks for where QEMU is no judge, and what the listener is told. */
class SystemRulesTest {
  /** The first words of a case's record. The last two are there only after a change of ring. */
  private static final List<String> FIELDS =
      List.of("edi esi ebp top ebx edx ecx eax vector code eip cs flags esp ss".split(" "));

  private static final String MACROS =
      """
      %define EXACT
      %macro paged 2
              call map_narrow
              mov dword [root + 0x400], table + 7
              mov dword [table + 0x180], frame1 + %1
              mov dword [table + 0x184], frame2 + %2
              set_bits cr0, 0x80010000
      %endmacro
      %macro long_mode 0
              call map_long
              set_msr EFER, 0x100
              lidt [long_idtr]
              set_bits cr0, 1 << 31
      %endmacro
      %macro no_gates 0
              lidt [no_idtr]
      %endmacro
      """;

  @TempDir Path directory;

  private Bench bench(String code) throws IOException {
    return new Bench(Bench.assemble(directory, MACROS, List.of(code)));
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/boot/system-rules.txt", delimiterString = " | ")
  void handlerSees(String rule, String code, String expected) throws IOException {
    Bench bench = bench(code);

    List<String> words = List.of(bench.run().get(0).split(" "));

    assertThat(bench.shutdowns).isEmpty();
    for (String pair : expected.split(" ", -1)) {
      String name = pair.substring(0, pair.indexOf('='));
      assertThat(name + "=" + words.get(FIELDS.indexOf(name))).as(rule).isEqualTo(pair);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          set_bits cr0, 1 << 31                                  | mov cr0, eax   | whose page directory entry is not present
          paged 7, 0; no_gates; jmp window + 0x1000              | jmp 0x40061000 | fetching the next instruction from address 0x40061000, whose page table entry is not present
          paged 5, 0; no_gates; inc byte [window]                | inc byte       | a write to address 0x40060000, whose page table entry is read-only
          paged 3, 0; no_gates; ring 3, 2; mov al, [window]      | mov al         | a read of address 0x40060000 in ring 3, whose page table entry is for the supervisor only
          paged 0, 0; or word [idt + 14 * 8 + 6], 0x5000; lidt [.t]; mov dword [idt + 64 + 4], 0; mov al, [window]; .t: dw 0x77, idt, 0 | mov al | a read of address 0x40060000
          no_gates; set_msr EFER, 0x100; set_bits cr0, 1 << 31   | mov cr0, eax   | long mode needs CR4.PAE
          long_mode; no_gates; int3                              | int3           | no gate for interrupt 0x3
          long_mode; no_gates; jmp CODE64:window                 | jmp 0x58       | whose PDPT entry is not present
          long_mode; or byte [idt + 6 * 16 + 11], 1; lidt [.t]; ud2; .t: dw 0x6f, idt, 0 | ud2 | an invalid opcode
          no_gates; ring 3, 2; hlt                               | hlt            | not allowed in ring 3
          no_gates; virtual 2; int 0x10                          | int 0x10       | INT is not allowed in virtual 8086 mode with IOPL 0
          """)
  void tripleFaultNamesItsFirstCause(String code, String site, String why) throws IOException {
    Bench bench = bench(code);

    assertThat(bench.run()).containsExactly("");

    assertThat(bench.shutdowns.get(0).what()).contains(why);
    assertThat(bench.shutdownSites.get(0)).startsWith(site);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          set_bits cr4, 1                                                    | CR4.VME
          set_bits cr4, 1 << 20                                              | CR4.SMEP
          set_bits cr0, 1 << 18; ring 3, 1 << 18; mov eax, [1]               | the alignment check
          mov eax, 1 << 13; mov dr7, eax                                     | a hardware breakpoint
          inc byte [spare_tss + 0x64]; jmp SPARE:0                           | a task's debug trap
          long_mode; gate gdt + A, CODE64, landing, 0x8c, 0; call A:0        | a call gate in long mode
          long_mode; set_msr 0x174, 8; sysenter                              | SYSENTER in long mode
          """)
  void whatIsNotEmulatedIsNamed(String code, String name) throws IOException {
    assertThatThrownBy(bench(code)::run).isInstanceOf(Unsupported.class).hasMessage(name);
  }

  @Test
  void listenerHearsOfPagingAndOfPhysicalAddresses() throws IOException {
    Bench bench =
        bench(
            "mov word [frame2], 0x0b0f; long_mode; mov eax, 0x11; mov cr0, eax; set_msr EFER, 0;"
                + "xor eax, eax; mov cr4, eax; put root, 0; mov eax, handlers + 6 * 16;"
                + "mov [idt + 48], ax; mov dword [idt + 50], 0x8e000008; lidt [idtr];"
                + "paged 7, 7; set_bits cr0, 2; jmp window + 0x1000");

    bench.run();

    assertThat(bench.pagingSwitches).containsExactly(true, false);
    assertThat(bench.entered).contains(0x62000).doesNotContain(0x40061000);
  }

  @Test
  void portIsNotReadForAWriteThatFaults() throws IOException {
    Bench bench = bench("paged 7, 5; mov edi, window + 0xffc; mov ecx, 9; mov dx, 0xa8; rep insw");

    bench.run();

    assertThat(bench.portsRead).containsExactly(0xa8, 0xa8);
  }

  @Test
  void lookingUpAnAddressMarksNothing() throws IOException {
    Bench bench = bench("paged 1, 0; hlt");
    bench.cpu.executor.run(1_000_000);

    assertThat(bench.cpu.isPaging()).isTrue();
    assertThat(bench.cpu.physical(0x40060123)).isEqualTo(0x60123);
    assertThat(bench.cpu.physical(0x40061000)).isEqualTo(-1);
    assertThat(bench.memory.peek(0x53180, 4)).isEqualTo(0x60001);
    assertThat(bench.cpu.control.get(2)).isZero();
  }

  @Test
  void snapshotTakesBackModeAndMappings() throws IOException {
    Bench bench =
        bench(
            "paged 7, 7; hlt; mov dword [table + 0x180], frame2 + 7; invlpg [window];"
                + "mov eax, [window]; virtual 2; jmp $");
    Cpu cpu = bench.cpu;
    cpu.executor.run(1_000_000);
    Snapshot snapshot = new Snapshot(new Snapshot.Layout(List.of(cpu)));
    Journal journal = bench.memory.openJournal();
    cpu.executor.beginTrial();
    cpu.executor.run(cpu.instructions() + 100);
    assertThat(cpu.physical(0x40060000)).isEqualTo(0x62000);
    assertThat(cpu.ring()).isEqualTo(3);
    assertThat(cpu.usesParagraphs()).isTrue();

    journal.undo();
    snapshot.restore();

    assertThat(cpu.physical(0x40060000)).isEqualTo(0x60000);
    assertThat(cpu.ring()).isZero();
    assertThat(cpu.usesParagraphs()).isFalse();
  }
}
