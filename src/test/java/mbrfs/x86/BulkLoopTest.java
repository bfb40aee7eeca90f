package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import mbrfs.testing.Nasm;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Loops that copy or fill are found however they are written, and do the same in bulk. */
class BulkLoopTest {
  private static final int MUTANTS = Integer.getInteger("mbrfs.loops", 40) * 3;
  private static final int ROOM = 64;

  /** A capital marks a register that is as wide as an address. BX is a limit and CX a count. */
  private static final List<String> LOOPS =
      List.of(
          "movsb; loop .top",
          "cmp Bx, Di; je .out; movsb; jmp .top",
          "lodsw; stosw; dec Cx; jnz .top",
          "jCxz .out; movsd; dec Cx; jmp .top",
          "mov al, [Si]; mov [es:Di], al; inc Si; inc Di; loop .top",
          "dec Si; dec Di; mov dl, [Si]; mov [Di], dl; sub Cx, 1; ja .top",
          "sub Bx, 1; jb .out; mov dl, [Si + Bx]; mov [Di + Bx], dl; jmp .top",
          "movzx eax, word [Si]; add Si, 2; mov [Di], ax; add Di, 2; cmp Di, Bx; jl .top",
          "mov eax, [Si]; lea Si, [Si + 4]; mov [Di], eax; lea Di, [Di + 4]; sub Cx, 4; jg .top",
          "lea Dx, [Di + 1]; mov al, [Si]; inc Si; mov [Di], al; mov Di, Dx; cmp Dx, Bx; jb .top",
          "stosb; dec cl; jnz .top",
          "mov byte [Di], 7; inc Di; dec Cx; test Cx, Cx; jne .top",
          "mov [Di], ax; sub Di, 2; dec Cx; jns .top",
          "mov Dx, Bx; sub Dx, Di; cmp Dx, 3; jbe .out; mov eax, [Bp]; mov [Di], eax; add Di, 4;"
              + " jmp .top",
          "mov [Di], al; inc Di; cmp Di, [Bp + 4]; jne .top");

  /** String instructions that repeat, and loops that no chance would write. */
  private static final List<String> CHOSEN =
      List.of(
          "rep movsb",
          "rep movsw",
          "rep movsd",
          "rep stosb",
          "rep stosw",
          "rep stosd",
          "mov [Bx], al; inc bl; loop .top",
          "mov [Di], al; inc Di; mov Dx, Si; sub Dx, Di; jge .top",
          "mov [Di], al; inc Di; mov Dx, Di; sub Dx, Si; jle .top",
          "mov [Di], al; dec Di; cmp Di, Si; jge .top",
          "mov [Di], al; inc Di; add dl, 16; jno .top");

  private static final String[] STRANGERS =
      ("inc ax; inc al; inc ah; inc si; inc esi; inc di; inc edi; dec ecx; dec cx; add al, bl;"
              + " mov ah, al; mov [Bp], al; mov Bx, [Bp]; add Di, Dx; add Si, Ax; test al, al;"
              + " or ax, ax; test al, ah; jz .out; js .out; jo .out; jp .out; jc .out; jle .out;"
              + " mov Si, Di; mov cl, al; mov ax, di; movzx eax, al; cmp al, 9; add Cx, Cx; nop;"
              + " lodsb; stosb; inc Bp; mov dx, [Si]; mov dl, 1; loopne .top; add Bx, 1;"
              + " cmp cl, dl; add Dx, 0x1000; cmp Dx, Ax; lea eax, [di]; and Cx, Cx")
          .split(";");

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void eachWayToCopyOrFillIsFound(Twins.Mode mode) throws IOException {
    byte[] code = assemble(LOOPS, mode);
    for (int index = 0; index < LOOPS.size(); index++) {
      Twins twins = new Twins(mode, code);
      exercise(twins, index, mode + ": " + LOOPS.get(index), 60);
      assertThat(twins.paths().inBulk)
          .as(LOOPS.get(index))
          .isGreaterThan(twins.instructions() / 20);
    }
  }

  @ParameterizedTest
  @EnumSource
  void whatOnlyLooksLikeThemIsNotChanged(Twins.Mode mode) throws IOException {
    Random random = new Random(mode.ordinal());
    List<String> loops = new ArrayList<>(CHOSEN);
    while (loops.size() < MUTANTS) {
      List<String> lines =
          new ArrayList<>(List.of(LOOPS.get(random.nextInt(LOOPS.size())).split(";")));
      for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
        int at = random.nextInt(lines.size());
        switch (random.nextInt(6)) {
          case 0 -> Collections.swap(lines, at, random.nextInt(lines.size()));
          case 1 -> lines.set(at, STRANGERS[random.nextInt(STRANGERS.length)]);
          default -> lines.add(at, STRANGERS[random.nextInt(STRANGERS.length)]);
        }
      }
      loops.add(String.join(";", lines));
    }
    byte[] code = assemble(loops, mode);
    for (int index = 0; index < loops.size(); index++) {
      byte[] one = Arrays.copyOfRange(code, index * ROOM, (index + 1) * ROOM);
      exercise(
          new Twins(mode, one), 0, mode + ": " + loops.get(index), index < CHOSEN.size() ? 200 : 8);
    }
  }

  private byte[] assemble(List<String> loops, Twins.Mode mode) throws IOException {
    StringBuilder source = new StringBuilder(mode.isWide() ? "bits 32\n" : "bits 16\n");
    for (int index = 0; index < loops.size(); index++) {
      String lines = loops.get(index).replaceAll("[A-Z]", mode.isWide() ? "e$0" : "$0");
      source.append(
          "case%d:\n.top: %s\n.out: hlt\nalign %d\n"
              .formatted(index, lines.replace(';', '\n'), ROOM));
    }
    return Nasm.assemble(directory, source.toString());
  }

  private static void exercise(Twins twins, int index, String what, int starts) {
    Random random = new Random(what.hashCode());
    for (int start = 0; start < starts; start++) {
      int[] registers = new int[Reg.COUNT];
      Arrays.setAll(registers, i -> place(random));
      int to = registers[Cpu.DESTINATION];
      registers[Cpu.ACCUMULATOR] = random.nextInt();
      registers[Cpu.COUNTER] = random.nextInt(random.nextBoolean() ? 40 : 3000);
      registers[Reg.EBX.number()] = random.nextInt(1500) + (random.nextInt(4) == 0 ? 0 : to);
      for (int near : List.of(Cpu.SOURCE, Cpu.FRAME)) {
        registers[near] = random.nextInt(3) == 0 ? to + random.nextInt(48) - 24 : registers[near];
      }
      int flags = random.nextInt() & Flags.ARITHMETIC;
      boolean downwards = random.nextInt(what.contains("rep") ? 2 : 8) == 0;
      twins.start(index * ROOM, registers, flags | (start > 0 && downwards ? Flags.DIRECTION : 0));
      boolean goesOn = true;
      for (int slice = 0; goesOn && slice < 3; slice++) {
        goesOn = twins.run(1 + random.nextInt(1500), what);
      }
    }
    twins.compareMemory(what);
  }

  /** Often close to the edge of a page, of a segment, or of the loop's own code. */
  private static int place(Random random) {
    int edge = random.nextInt(40) == 0 ? Twins.CODE : (1 + random.nextInt(16)) * Page.SIZE;
    return edge + (random.nextBoolean() ? random.nextInt(200) - 150 : -random.nextInt(Page.SIZE));
  }
}
