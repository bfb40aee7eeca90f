package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.dec.ByteArrayCodeReader;
import com.github.icedland.iced.x86.dec.Decoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.Set;
import mbrfs.testing.Nasm;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Loops of random instructions do the same compiled as they do as ops. */
class RegionTest {
  private static final int PROGRAMS = Integer.getInteger("mbrfs.loops", 40);

  /** They would stop most programs before anything is compiled. */
  private static final Set<Integer> LEFT_OUT =
      Set.of(
          Mnemonic.HLT,
          Mnemonic.BOUND,
          Mnemonic.ARPL,
          Mnemonic.LES,
          Mnemonic.LDS,
          Mnemonic.LSS,
          Mnemonic.LFS,
          Mnemonic.LGS,
          Mnemonic.ENTER);

  /** After 0Fh: CMOVcc, SETcc, bit tests, double shifts, multiplying and widening. */
  private static final int[] SECOND_ROWS = {0x40, 0x90, 0xa0, 0xb0};

  private static final int ROOM = 32;

  /** The last two write next to their code, and the very last now and then into it. */
  private static final String[] KINDS =
      """
      cmp cx, bx; neg ah | neg dword [bx] | not cx | mul ecx | mul dword [bx] | imul cx, [bx], -3
      div cl | sar byte [bx], cl | sar dx, 3 | shr eax, 32 | sbb ax, [si]; inc cl
      stc; adc ah, bl; dec edx | xchg ax, [di] | rol word [bx], cl | setp ah; inc dl
      pushf; pop ax; xor ax, dx; and ax, 0x8d5; push ax; popf | pushfd; popfd; inc al
      push sp; pop sp | push ebp; mov ebp, esp; leave | push word [bx]; pop ax
      push eax; push ecx; mov edx, [esp + 4]; add [esp - 9], dl; pop esi; pop edi
      movzx ebx, si; mov al, [ebx + 70]; add [ebx - 20], eax; xor si, [ebx + 3]
      movzx eax, si; mov cl, [eax]; xchg eax, ebx; add si, [eax + 1]
      mov eax, 0x1001; mov cl, [eax]; mul ebx; add bl, [eax + 1]; and ebx, 15
      movzx esi, si; a32 lodsb; lodsw; add dx, [esi - 2]; inc si; add dl, [esi]
      add [CODE + 24], cl
      mov dl, 0; add dh, dl; add al, 8; and al, 0xf8; movzx ebx, al; inc byte [CODE + ebx * 8 + 1]
      """
          .split("[|\n]");

  @ParameterizedTest
  @EnumSource
  void aRegionChangesNothingButTheSpeed(Twins.Mode mode) {
    long compiled = 0;
    long all = 0;
    for (int seed = 0; seed < PROGRAMS; seed++) {
      Random random = new Random(seed * 31L + mode.ordinal());
      byte[] code = program(random, mode.isWide());
      String what = mode + " " + seed + ": " + HexFormat.of().formatHex(code);
      Twins twins = new Twins(mode, code);
      exercise(twins, random, seed % 4 == 0 ? Flags.DIRECTION : 0, what);
      compiled += twins.paths().inRegions;
      all += twins.instructions();
    }
    assertThat(compiled).as("instructions in regions, of %d", all).isGreaterThan(all / 20);
  }

  /** Each is alone in a loop, so that nothing hides its flags. */
  @ParameterizedTest
  @EnumSource(names = {"REAL", "FLAT", "PAGED"})
  void soDoesEachKindOfInstruction(Twins.Mode mode, @TempDir Path directory) throws IOException {
    StringBuilder source = new StringBuilder(mode.isWide() ? "bits 32\n" : "bits 16\n");
    for (int index = 0; index < KINDS.length; index++) {
      source.append(
          "case%d:\n%s\njmp case%1$d\nalign %d\n"
              .formatted(index, KINDS[index].replace(';', '\n'), ROOM));
    }
    String code = mode.isWide() ? String.valueOf(Twins.CODE) : "fs:0";
    byte[] all = Nasm.assemble(directory, source.toString().replace("CODE", code));
    for (int index = 0; index < KINDS.length; index++) {
      Twins twins = new Twins(mode, Arrays.copyOfRange(all, index * ROOM, (index + 1) * ROOM));
      exercise(twins, new Random(index), 0, mode + ": " + KINDS[index]);
      assertThat(twins.paths().inRegions).as(KINDS[index]).isPositive();
    }
  }

  private static void exercise(Twins twins, Random random, int direction, String what) {
    for (int start = 0; start < 30; start++) {
      int flags = random.nextInt() & Flags.ARITHMETIC | direction;
      twins.start(0, registers(random), flags);
      long room = random.nextInt(10) == 0 ? random.nextInt(200) : Integer.MAX_VALUE;
      twins.onBoth(cpu -> cpu.setBudget(cpu.instructions + room));
      boolean goesOn = true;
      for (int slice = 0; goesOn && slice < 4; slice++) {
        goesOn = twins.run(1 + random.nextInt(120), what);
      }
    }
    twins.compareMemory(what);
  }

  private static int[] registers(Random random) {
    int[] edges = {0, 1, -1, 0x7f, 0x80, 0x7fff, 0x8000, Integer.MAX_VALUE, Integer.MIN_VALUE};
    int[] registers = new int[Reg.COUNT];
    Arrays.setAll(
        registers,
        i ->
            switch (i == Cpu.STACK ? 0 : random.nextInt(6)) {
              case 0, 1, 2 -> random.nextInt(0x1_0000) & -4;
              case 3 -> edges[random.nextInt(edges.length)];
              default -> random.nextInt();
            });
    return registers;
  }

  private static byte[] program(Random random, boolean wide) {
    ByteArrayOutputStream code = new ByteArrayOutputStream();
    for (int count = 2 + random.nextInt(12); count > 0; count--) {
      byte[] next = instruction(random, wide);
      int length = next.length;
      switch (random.nextInt(12)) {
        // Jcc, or LOOP and its kin, over the instruction.
        case 0, 1, 2 -> write(code, 0x70 + random.nextInt(16), length);
        case 3 -> write(code, random.nextBoolean() ? 0x67 : 0x90, 0xe0 + random.nextInt(4), length);
        // A 16-bit or 32-bit CALL of it, over a JMP past its RET.
        case 4 -> {
          boolean wideCall = wide || random.nextBoolean();
          write(code, wideCall == wide ? 0x90 : 0x66, 0xe8, 2, 0);
          code.writeBytes(new byte[wideCall ? 2 : 0]);
          write(code, 0xeb, length + 2);
          next = Arrays.copyOf(next, length + 2);
          next[length] = (byte) (wideCall == wide ? 0x90 : 0x66);
          next[length + 1] = (byte) 0xc3;
        }
        default -> {}
      }
      code.writeBytes(next);
    }
    int back = -(code.size() + (wide ? 5 : 3));
    write(code, 0xe9, back, back >> 8);
    write(code, 0xff, 0xff);
    return code.toByteArray();
  }

  private static void write(ByteArrayOutputStream code, int... bytes) {
    Arrays.stream(bytes).forEach(code::write);
  }

  /** Its addresses mostly have 16 bits, so that they lead to memory. */
  private static byte[] instruction(Random random, boolean wide) {
    while (true) {
      ByteArrayOutputStream start = new ByteArrayOutputStream();
      if (wide == (random.nextInt(4) != 0)) {
        start.write(0x67);
      }
      if (random.nextInt(3) == 0) {
        start.write(0x66);
      }
      if (random.nextInt(6) == 0) {
        write(start, 0x0f, SECOND_ROWS[random.nextInt(SECOND_ROWS.length)] + random.nextInt(16));
      }
      random.ints(15).forEach(start::write);
      byte[] bytes = start.toByteArray();
      Instruction decoded = new Decoder(wide ? 32 : 16, new ByteArrayCodeReader(bytes), 0).decode();
      if (isOrdinary(decoded) || random.nextInt(100) == 0 && !decoded.isInvalid()) {
        return Arrays.copyOf(bytes, decoded.getLength());
      }
    }
  }

  private static boolean isOrdinary(Instruction decoded) {
    return decoded.getFlowControl() == FlowControl.NEXT
        && !LEFT_OUT.contains(decoded.getMnemonic())
        && new Decoded(decoded, null).hasPlainOperands()
        && !decoded.toString().startsWith("f");
  }
}
