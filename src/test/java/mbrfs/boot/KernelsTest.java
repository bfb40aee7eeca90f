package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The outcome {@code kernel} needs evidence. */
class KernelsTest {
  private static final int BODY_SECTORS = 16;

  /** Maps the first 4 MiB as they are, by one large page. */
  private static final String PAGING =
      """
      protect; mov dword [0x1000], 0x83; mov eax, 0x1000; mov cr3, eax; mov eax, 0x10; mov cr4, eax
      mov eax, cr0; bts eax, 31; mov cr0, eax;\
      """;

  @TempDir Path directory;

  /** A kernel's file at sector 40: two sectors of setup, and a body that may end in zeros. */
  private static byte[] linux(int zeroSectors, int payloadLength) {
    byte[] file = new byte[(2 + BODY_SECTORS) * 512];
    new Random(1).nextBytes(file);
    Arrays.fill(file, 0, 1024, (byte) 0);
    Arrays.fill(file, file.length - zeroSectors * 512, file.length, (byte) 0);
    ByteBuffer header = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
    header.put(0x1f1, (byte) 1).putInt(0x1f4, BODY_SECTORS * 32).putShort(0x1fe, (short) 0xaa55);
    header.putShort(0x200, (short) 0xfeeb).putInt(0x202, LinuxEntry.HDRS).putInt(0x206, 0x20f);
    header.put(0x211, (byte) 1).putInt(0x214, 0x100000).putInt(0x24c, payloadLength);
    return file;
  }

  /** Reads so many sectors of the body, copies so many into place, and enters the setup code. */
  private BootResult load(byte[] file, String before, int read, int copied) throws Exception {
    String loader =
        """
        push 0xffff; pop es; %s; push 0x2000; pop es; read 41, 0, %d
        push 0x2000; pop ds; push 0xffff; pop es; mov si, 1024; mov di, 16; mov cx, %d; rep movsw; jmp 0x2020:0\
        """;
    return Guest.of(directory, "setup;" + loader.formatted(before, 2 + read, 256 * copied))
        .put(40, file)
        .run("");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          whole                            | 0 |                                             | 16 | 16 | 0
          whole, and ends in zeros         | 5 |                                             | 16 | 16 | 0
          not all read or copied           | 0 |                                             | 4  | 4  | 6,144
          not all read, but copied         | 0 |                                             | 12 | 16 | 2,048
          all read, but not copied         | 0 |                                             | 16 | 15 | 512
          over what was there before       | 0 | mov di, 16; mov cx, 8192; rep stosb         | 9  | 9  | 3,584
          over zeros that were put there   | 0 | mov di, 16; mov cx, 8192; xor al, al; rep stosb | 9 | 9 | 3,584
          """)
  void linuxMustBeInMemoryWhole(
      String name, int zeros, String before, int read, int copied, String missing)
      throws Exception {
    Map<String, Object> report =
        Guest.json(
            load(linux(zeros, 0), "mov al, 7;" + (before == null ? "" : before), read, copied));

    if (missing.equals("0")) {
      assertThat(report).containsEntry("outcome", "kernel");
    } else {
      assertThat(report).containsEntry("outcome", "fault").containsEntry("kernel", null);
      assertThat((String) report.get("reason")).contains("9,216 bytes", missing + " are missing");
    }
  }

  private BootResult multiboot(String entry, String information) throws Exception {
    return Guest.large(
            directory,
            """
            protect; mov dword [0x1000], %s; mov ebx, 0x1000; mov eax, 0x2badb002; jmp %s
            align 4; header: dd 0x1badb002, 0x10000, -(0x1badb002 + 0x10000), header, header, 0, 0, kernel
            kernel: hlt; times 1000 nop; elsewhere: hlt\
            """
                .formatted(information, entry))
        .run("");
  }

  @Test
  void multibootIsKnownByItsHeadersEntryAndValidInformation() throws Exception {
    assertThat(multiboot("kernel", "1").report()).contains("Multiboot 1", "Outcome: kernel");
    assertThat(multiboot("elsewhere", "1").outcome()).isEqualTo(Outcome.HALTED);
    assertThat(multiboot("kernel", "0x30").outcome()).isEqualTo(Outcome.HALTED);
    assertThat(multiboot("kernel", "-1").outcome()).isEqualTo(Outcome.HALTED);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mov eax, [0x400000]   | fault  | page fault
          ud2                   | fault  | invalid opcode
          xorps xmm0, xmm0      | fault  | invalid opcode
          or al, 4; mov cr0, eax; fld1 | fault | coprocessor
          hlt                   | kernel | halted
          jmp $                 | kernel | endless loop
          fld1                  | kernel | not emulated
          l: inc eax; jmp l     | kernel | followed for 20,000,000 more instructions
          """)
  void withPagingOnlyAFaultTellsAgainstTheKernel(String then, String outcome, String reason)
      throws Exception {
    BootResult result =
        Guest.large(directory, PAGING + "mov word [0xb8000], 0x750;" + then).run("");

    assertThat(result.outcome().label()).isEqualTo(outcome);
    assertThat((String) Guest.json(result).get("reason"))
        .contains("Paging was switched on", reason);
    assertThat(result.screen()).isEqualTo("P\n");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "0x20, 0x83, 0x00af9a00, kernel",
    "0, 0x83, 0x00af9a00, fault",
    "0x20, 0, 0x00af9a00, fault",
    "0x20, 0x83, 0x00ef9a00, fault"
  })
  void theStepsIntoLongModeAreChecked(String cr4, String page, String code, String outcome)
      throws Exception {
    String steps =
        """
        protect; mov dword [0x1000], 0x2003; mov dword [0x2000], 0x3003; mov dword [0x3000], %s
        mov eax, 0x1000; mov cr3, eax; mov eax, %s; mov cr4, eax; mov ecx, 0xc0000080; rdmsr; or ah, 1; wrmsr
        mov eax, cr0; bts eax, 31; mov cr0, eax; lgdt [g]; jmp 8:wide; g: dw 15, g, 0, 0; dd 0xffff, %s; wide: hlt\
        """;

    BootResult result =
        Guest.large(directory, steps.formatted(page, cr4, code)).run("expect-text=hello");

    assertThat(result.outcome().label()).isEqualTo(outcome);
    assertThat(result.json().contains("the kernel's own output is not seen"))
        .isEqualTo(outcome.equals("kernel"));
  }

  /** A kernel of 60 sectors, whose payload lies between the first and the last. */
  private BootResult loadWithPayload(Consumer<ByteBuffer> damage) throws Exception {
    byte[] file = new byte[62 * 512];
    new Random(2).nextBytes(file);
    ByteBuffer fields = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
    fields.put(0, linux(0, 58 * 512), 0, 1024).putInt(0x1f4, 60 * 32).putInt(0x248, 512);
    damage.accept(fields.putInt(0x260, 1 << 20).putInt(61 * 512 - 4, 100_000));
    String loader =
        """
        setup; push 0x2000; pop es; read 2, 0, 62; push es; pop ds; push 0xffff; pop es
        mov si, 1024; mov di, 16; mov cx, 60 * 256; rep movsw; jmp 0x2020:0\
        """;
    return Guest.of(directory, loader).put(1, file).run("");
  }

  @Test
  void damageThatWasOnTheDiskShowsByTheHeader() throws Exception {
    assertThat(loadWithPayload(file -> {}).outcome()).isEqualTo(Outcome.KERNEL);
    assertThat(loadWithPayload(file -> file.put(4096, new byte[1024])).outcome())
        .isEqualTo(Outcome.KERNEL);
    assertThat(loadWithPayload(file -> file.put(4096, new byte[20_480])).json())
        .contains("20,480 are missing");
    assertThat(loadWithPayload(file -> file.put(4096, file.array(), 4608, 50 * 512 + 1536)).json())
        .contains("does not end where");
    assertThat(loadWithPayload(file -> file.putInt(0x218, 0x101000).putInt(0x21c, 900)).json())
        .contains("900 are missing. The initrd");
  }

  @Test
  void anEntryWithoutCodeIsAFault() throws Exception {
    String kernel =
        """
        protect; mov dword [0x1000], 1; mov ebx, 0x1000; mov eax, 0x2badb002; jmp %1$s
        align 4; header: dd 0x1badb002, 0x10000, -(0x1badb002 + 0x10000), header, header, 0, 0, %1$s; blank: times 64 db 0\
        """;

    assertThat(Guest.large(directory, kernel.formatted("blank")).run("").json())
        .contains("fault", "no code was loaded there");
    assertThat(Guest.large(directory, kernel.formatted("0xc0100000")).run("").json())
        .contains("fault", "has no memory");
  }

  @Test
  void aLoaderThatTriesPagingAndGivesUpPassesToTheNextDisk() throws Exception {
    Guest guest = Guest.large(directory, PAGING + "btr eax, 31; mov cr0, eax; unprotect; int 0x18");

    assertThat(guest.run("").outcome()).isEqualTo(Outcome.BOOT_FAILED);
    assertThat(guest.run("", Guest.of(directory, "setup; say 'next'")).screen())
        .isEqualTo("next\n");
  }
}
