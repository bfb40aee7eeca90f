package mbrfs.x86;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Random instructions with random inputs, as NASM source for {@code instructions.asm}. */
final class InstructionGenerator {
  /** An instruction, the macro call that runs it, and the flags that it leaves undefined. */
  record Case(String text, String source) {}

  private static final int CF = Flags.CARRY;
  private static final int OF = Flags.OVERFLOW;
  private static final int AF = Flags.ADJUST;
  private static final int ALL = Flags.ARITHMETIC;
  private static final String CONDITIONS = "{o|no|b|ae|e|ne|be|a|s|ns|p|np|l|ge|le|g}";
  private static final String STRING_SETUP =
      "mov esi, scratch + 12 + %2; mov edi, scratch + 12 + %2; mov ecx, %2; ";

  /**
   * Templates and their undefined flags. R is a register, X a register or memory, M memory and I a
   * constant, all of one size; W and V are R and X of at least 16 bits; %n is a number of n bits.
   */
  private static final Map<String, Integer> TEMPLATES = new LinkedHashMap<>();

  static {
    define(
        0,
        "{add|adc|sub|sbb|cmp} {X, R|R, X|X, I}",
        "{inc|dec|neg|not} X",
        "{mov|xchg|xadd} X, R",
        "mov {R, X|X, I}",
        "cmpxchg X, R",
        "lock add M, R");
    define(AF, "{and|or|xor|test} {X, R|R, X|X, I}", "{shl|shr|sar} X, 1");
    define(0, "{rol|ror|rcl|rcr} X, 1");
    define(OF, "{rol|ror|rcl|rcr} X, {cl|%8}");
    define(
        OF | AF,
        "{shl|shr|sar} X, %3",
        "{shl|shr|sar} {eax|edx|dword [scratch]}, cl",
        "{shld|shrd} V, W, %4",
        "{shld|shrd} {eax|dword [scratch]}, ebx, cl");
    define(OF | AF | CF, "{shl|shr|sar} X, cl");
    define(ALL & ~(CF | OF), "{mul|imul} X", "imul W, V", "imul W, V, {%6|-%6|%15}");
    define(ALL, "{div|idiv} X", "cdq; idiv {ebx|ecx}", "xor edx, edx; div {ebx|cx}");
    define(
        ALL & ~CF,
        "{bt|bts|btr|btc} {W, W|V, %8}",
        "mov eax, %7 - 64; {bt|bts|btr|btc} [scratch + 16], {ax|eax}");
    define(ALL & ~Flags.ZERO, "{bsf|bsr} W, V");
    define(
        0,
        "set" + CONDITIONS + " {al|bh|byte [scratch]}",
        "cmov" + CONDITIONS + " W, V",
        "j" + CONDITIONS + " {short|near} .over; not eax");
    define(
        0,
        "{movzx|movsx} W, {cl|ah|byte [scratch]}",
        "{movzx|movsx} {eax|esi}, {bx|word [scratch]}",
        "{cbw|cwde|cwd|cdq|lahf|sahf|salc|cmc|clc|stc}",
        "bswap {eax|ebp}",
        "lea W, A");
    define(
        0,
        "cmpxchg8b [scratch]",
        "mov eax, [scratch]; mov edx, [scratch + 4]; cmpxchg8b [scratch]",
        "mov ebx, scratch; and al, 15; {a16|a32} xlatb; cmp al, bl");
    define(OF, "{daa|das}");
    define(ALL & ~(CF | AF), "{aaa|aas}");
    define(OF | AF | CF, "{aam|aad} {%8|%1|10}");
    define(
        0,
        "push V; pop W",
        "push W; pop V",
        "push {word|dword} {%6|-%6|%15}; pop W",
        "pushad; popaw; popaw",
        "pushaw; pushaw; popad",
        "push esp; pop eax",
        "push eax; push ebx; pop dword [esp]; pop ecx");
    define(
        0,
        "pushfd; pop eax",
        "push eax; and dword [esp], 0x240cd5; popfd",
        "mov ebp, esp; {o16|o32} enter %4, %2; mov eax, [esp]; mov ebx, ebp; mov esp, stack",
        "mov ebp, stack - 16; mov [ebp], eax; {o16|o32} leave");
    define(
        0,
        "mov ecx, {1|2|0x10000|0x10001}; {loop|loope|loopne} .over, {cx|ecx}; not eax",
        "mov ecx, {0|0x10000|1}; {jcxz|jecxz} .over; not eax",
        "bound W, [scratch]",
        "into");
    define(
        0,
        "call dword .sub; jmp .over; .sub: mov eax, [esp]; o32 ret %2 * 4",
        "call word CODE:.sub; jmp .over; .sub: mov eax, [esp]; o16 retf",
        "pushfd; push dword CODE; push dword .over; iretd");
    define(
        0,
        "mov word [scratch + 4], DATA; {lfs|lgs|les} eax, [scratch]",
        "mov {ax|eax|[scratch]}, {fs|ss}",
        "push fs; pop gs; mov R, [gs:scratch]",
        "mov byte [.next + 1], al; .next: mov bl, 0",
        "ud2");
    define(
        0,
        STRING_SETUP + "{cld|std}; {a16|a32} {|rep} {movs|stos|lods}{b|w|d}",
        STRING_SETUP + "{cld|std}; {a16|a32} {|repe|repne} {cmps|scas}{b|w|d}");
    define(
        0,
        "mov esi, scratch + %3; mov edi, scratch + %3; mov ecx, 8 + %2; cld; rep {movs|stos}{b|w}");
  }

  private static final List<String> REGISTERS =
      List.of("eax", "ecx", "edx", "ebx", "ebp", "esi", "edi");
  private static final int[] EDGES = {
    0,
    1,
    -1,
    2,
    0x7f,
    0x80,
    0xff,
    0x7fff,
    0x8000,
    0xffff,
    Integer.MAX_VALUE,
    Integer.MIN_VALUE,
    8,
    9,
    16,
    17,
    32
  };

  private final Random random;
  private final Map<String, Integer> values = new LinkedHashMap<>();

  InstructionGenerator(long seed) {
    random = new Random(seed);
  }

  private static void define(int undefined, String... templates) {
    for (String template : templates) {
      TEMPLATES.put(template, undefined);
    }
  }

  Case next() {
    String template = pick(List.copyOf(TEMPLATES.keySet()));
    REGISTERS.forEach(register -> values.put(register, value()));
    String chosen =
        Pattern.compile("\\{(.*?)}")
            .matcher(template)
            .replaceAll(choices -> pick(List.of(choices.group(1).split("\\|", -1))));
    int size = pick(chosen.matches(".*\\b[WV]\\b.*") ? List.of(2, 4) : List.of(1, 2, 4));
    String text =
        Pattern.compile("%(\\d+)|\\b[RXMIWVA]\\b")
            .matcher(chosen)
            .replaceAll(
                found ->
                    found.group(1) != null
                        ? "" + random.nextInt(1 << Integer.parseInt(found.group(1)))
                        : operand(found.group(), size));
    String inputs = values.values().stream().map(String::valueOf).collect(Collectors.joining(", "));
    int flags = random.nextInt() & ALL;
    return new Case(
        text + " with " + values,
        "given %s, %d, %d, %d, %d\n%s\nshow\n"
            .formatted(
                inputs,
                flags,
                value(),
                value(),
                ~TEMPLATES.get(template),
                text.replace(';', '\n')));
  }

  private String operand(String kind, int size) {
    String memory = List.of("byte ", "word ", "dword ").get(size / 2) + address();
    String register =
        Reg.of(size == 1 ? random.nextInt(8) : pick(List.of(0, 1, 2, 3, 5, 6, 7)), size).name();
    return switch (kind) {
      case "R", "W" -> register;
      case "M" -> memory;
      case "A" -> address();
      case "I" -> String.valueOf(value() & Reg.mask(size));
      default -> random.nextBoolean() ? register : memory;
    };
  }

  /** Whatever the registers hold, the displacement brings the address to the scratch bytes. */
  private String address() {
    if (random.nextBoolean()) {
      String base = pick(List.of("bx", "bp"));
      String index = pick(List.of("si", "di"));
      return "[%s + %s + ((scratch - %d) & 0xffff)]"
          .formatted(base, index, values.get("e" + base) + values.get("e" + index));
    }
    String base = pick(REGISTERS);
    String index = pick(REGISTERS);
    int scale = 1 << random.nextInt(4);
    return "[%s + %s * %d + ((scratch - %d) & 0xffffffff)]"
        .formatted(
            base, index, scale, values.get(base) + values.get(index) * scale - random.nextInt(4));
  }

  private int value() {
    return random.nextInt(3) == 0 ? EDGES[random.nextInt(EDGES.length)] : random.nextInt();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
