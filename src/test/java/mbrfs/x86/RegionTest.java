package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.dec.ByteArrayCodeReader;
import com.github.icedland.iced.x86.dec.Decoder;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Loops of random instructions do the same compiled as they do as ops. */
class RegionTest {
  private static final int PROGRAMS = Integer.getInteger("programs", 40);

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
      for (int start = 0; start < 30; start++) {
        int flags = random.nextInt() & Flags.ARITHMETIC | (seed % 4 == 0 ? Flags.DIRECTION : 0);
        twins.start(0, registers(random), flags);
        long room = random.nextInt(10) == 0 ? random.nextInt(200) : Integer.MAX_VALUE;
        twins.onBoth(cpu -> cpu.setBudget(cpu.instructions + room));
        boolean goesOn = true;
        for (int slice = 0; goesOn && slice < 4; slice++) {
          goesOn = twins.run(1 + random.nextInt(120), what);
        }
      }
      twins.compareMemory(what);
      compiled += twins.paths().inRegions;
      all += twins.instructions();
    }
    assertThat(compiled).as("instructions in regions, of %d", all).isGreaterThan(all / 20);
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
      if (wide == (random.nextInt(8) != 0)) {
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
