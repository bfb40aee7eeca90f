package mbrfs.x86;

/** Random descriptors, gates and tasks, used from a random ring or from virtual 8086 mode. */
final class RingCases {
  private static final int SEGMENT = 0x10;
  private static final int CODE = 0x18;
  private static final int DOWN_OR_CONFORMING = 4;
  private static final int WRITABLE_DATA = 0x13;

  private final Dice dice;

  RingCases(Dice dice) {
    this.dice = dice;
  }

  String segments() {
    int ring = dice.below(4);
    int type = dice.chance(75) ? SEGMENT | dice.below(16) : dice.below(16);
    // QEMU checks no limit of a stack, so one that expands down is left out.
    String stack = (type & CODE) == SEGMENT && (type & DOWN_OR_CONFORMING) != 0 ? "gs" : "ss";
    return "describe A, 0, %#x, %#x, %d;"
            .formatted(dice.below(16) << 16 | 0xffff, access(ring, type), dice.pick(4, 12))
        + enter(ring)
        + "mov ecx, %s + %d;"
            .formatted(dice.chance(90) ? "A" : dice.pick("0", "0x80", "A + 4"), near(ring))
        + dice.pick(
            "mov fs, cx",
            "mov " + stack + ", cx",
            "push ecx; pop " + stack,
            "push ecx; push ebx; lgs eax, [esp]",
            "lar eax, cx; lahf; and eax, 0xfff040ff; cmp eax, eax",
            "lsl eax, cx",
            "verr cx",
            "verw cx",
            "mov eax, %d; arpl cx, ax".formatted(dice.below(4)),
            "lldt cx",
            "or cl, A; ltr cx");
  }

  String transfers() {
    int ring = dice.below(4);
    return switch (dice.below(4)) {
      case 0 ->
          code(near(ring))
              + enter(ring)
              + "%s A + %d:landing".formatted(dice.pick("jmp", "call", "call word"), near(ring));
      case 1 -> callGate(ring);
      case 2 -> interruptGate(ring) + enter(ring) + "int 0x20";
      default -> farReturn(ring);
    };
  }

  /** Behind a gate, QEMU gets the ring of conforming code wrong, and the fault for absent code. */
  private String callGate(int ring) {
    return code(dice.mostly(dice.below(ring + 1), 4))
        + "or byte [gdt + A + 5], 0x80; and byte [gdt + A + 5], ~%d;".formatted(DOWN_OR_CONFORMING)
        + "gate gdt + B, A + %d, landing, %#x, %d;"
            .formatted(
                dice.below(4), dice.access(dice.mostly(3, 4), dice.pick(4, 12)), dice.below(4))
        + innerStack()
        + enter(ring)
        + "push 0x11112222; push 0x33334444; push 0x55556666;"
        + "%s B + %d:0".formatted(dice.pick("jmp", "call", "call"), dice.below(4));
  }

  private String interruptGate(int ring) {
    int type = dice.chance(90) ? dice.pick(6, 7, 14, 15) : dice.pick(0, 2, 4, 9, 12);
    return code(dice.mostly(dice.below(ring + 1), 4))
        + innerStack()
        + "gate idt + 0x100, A, landing, %#x, 0;".formatted(dice.access(dice.mostly(3, 4), type));
  }

  /** Now and then spoils ring 1's. It stays present, since QEMU raises #TS for #SS otherwise. */
  private String innerStack() {
    return dice.maybe(
        40,
        "describe C, 0, 0xfffff, %#x, 12; mov word [tss + 16], C + %d;"
            .formatted(0x80 | near(1) << 5 | dice.pick(0x13, 0x13, 0x11, 0x1b), near(1)));
  }

  private String farReturn(int ring) {
    int outer = dice.mostly(ring + dice.below(4 - ring), 4);
    String size = dice.pick("dword", "word");
    String frame =
        dice.pick(
            "push $ A + %d; push $ landing; # retf",
            "push $ 7; push $ A + %d; push $ landing; # retf " + (size.equals("word") ? 2 : 4),
            "push $ " + flags() + "; push $ A + %d; push $ landing; # iret");
    return code(near(outer))
        + "describe B, 0, 0xfffff, %#x, %d;"
            .formatted(
                0x80
                    | near(outer) << 5
                    | (dice.chance(90) ? WRITABLE_DATA : dice.pick(0x11, 0x1b, 2)),
                dice.pick(8, 12))
        + enter(ring)
        + "push %s B + %d; push %1$s STACK(5);".formatted(size, near(outer))
        + frame
            .formatted(outer)
            .replace("$", size)
            .replace("#", size.equals("word") ? "o16" : "o32");
  }

  private String code(int ring) {
    int type = dice.chance(92) ? CODE | dice.below(8) | 1 : WRITABLE_DATA;
    return "describe A, 0, 0xfffff, %#x, %d;".formatted(dice.access(ring, type), dice.pick(8, 12));
  }

  String instructions() {
    return portMap() + enter(dice.below(4)) + sensitive("dword");
  }

  String virtualMode() {
    String action =
        dice.chance(60)
            ? sensitive(dice.pick("word", "dword"))
            : dice.pick(
                "int 0x20",
                "int 0x20",
                "int3",
                "push 0x1234; pop es; mov ax, [es:0]; mov ax, es",
                "call 0:landing",
                "push 0x700; push landing - 0x7000; retf",
                "push %d; push 0; push landing; iret".formatted(flags()),
                "arpl ax, bx",
                "lar ax, bx");
    // QEMU lets a gate lead to rings 1 and 2, which a processor refuses as it does ring 3.
    return portMap()
        + "gate idt + 0x100, CODE(%d), landing, %#x, 0;"
            .formatted(dice.pick(0, 0, 0, 3), dice.access(dice.mostly(3, 4), dice.pick(6, 14, 15)))
        + "virtual %d;".formatted(flags())
        + action;
  }

  /** For the ports from A8h, which matter to no device. */
  private String portMap() {
    return "mov word [tss + 0x7d], %d;".formatted(dice.below(1 << 16) & dice.below(1 << 16));
  }

  private String sensitive(String size) {
    String suffix = size.equals("word") ? "w" : "d";
    String port = "mov dx, %d;".formatted(0xa8 + dice.below(10) + dice.pick(0, 0, 0, 0x100));
    return dice.pick(
        "cli",
        "sti",
        "pushf" + suffix,
        "push %s %d; popf%s".formatted(size, flags(), suffix),
        port + "in al, dx; mov al, 0",
        port + "in ax, dx; mov ax, 0",
        port + "mov al, 0; out dx, al",
        port + "mov esi, 0; outsb",
        "mov eax, cr0",
        "mov cr2, ebx",
        "mov eax, dr7",
        "smsw ax",
        "clts",
        "wbinvd",
        "invlpg [0]",
        "mov ax, 9; lmsw ax; fninit",
        "mov ecx, EFER; rdmsr");
  }

  String tasks() {
    int ring = dice.below(4);
    int inner = dice.below(4);
    String task =
        "describe A, other_tss, %#x, %#x, 0;"
                .formatted(dice.chance(92) ? 0x67 : 0x60, dice.access(dice.mostly(3, 4), 9))
            + "mov dword [other_tss + 0x24], %d;".formatted(flags())
            + "mov word [other_tss + 0x4c], CODE(%d);".formatted(inner)
            + "mov word [other_tss + 0x50], DATA(%d);".formatted(inner)
            + "mov word [other_tss + 0x54], DATA(3);"
            + dice.maybe(20, "or byte [other_tss + 0x26], 2; mov word [other_tss + 0x4c], 0;")
            + "gate gdt + B, A, $$, %#x, 0;".formatted(dice.access(dice.mostly(3, 4), 5))
            + "gate idt + 0x100, A, $$, %#x, 0;".formatted(dice.access(dice.mostly(3, 4), 5));
    return task
        + switch (dice.below(4)) {
          case 0 ->
              "mov dword [other_tss + 0x20], .back;and byte [other_tss + 0x26], 0;"
                  + "mov word [other_tss + 0x4c], CODE(%d);".formatted(inner)
                  + enter(ring)
                  + dice.pick("call A:0", "call B:0", "int 0x20")
                  + "; ud2; .back: iretd";
          default ->
              enter(ring) + dice.pick("jmp A:0", "call A:0", "jmp B:0", "call B:0", "int 0x20");
        };
  }

  /** An exception with some gates taken away. QEMU is slow to reset, so triple faults are few. */
  String doubleFaults() {
    StringBuilder lines = new StringBuilder("call map_narrow; set_bits cr0, 1 << 31;");
    lines.append(dice.maybe(40, "gate idt + 8 * 8, SPARE, $$, 0x85, 0;"));
    for (int vector : new int[] {0, 6, 8, 11, 13, 14}) {
      String spoil =
          dice.pick("and byte [idt + %d * 8 + 5], 0x7f;", "mov byte [idt + %d * 8 + 5], 0x80;");
      lines.append(dice.maybe(vector == 8 ? 8 : 55, spoil.formatted(vector)));
    }
    return lines
        + enter(dice.pick(0, 3))
        + dice.pick("xor ecx, ecx; div ecx", "ud2", "mov eax, [window]", "jmp 0:0", "int 0x40");
  }

  String systemCalls() {
    return "set_msr 0x174, %s;".formatted(dice.pick("0", "CODE(0)", "CODE(0)", "CODE(0)"))
        + "set_msr 0x175, STACK(5); set_msr 0x176, at(landing);"
        + enter(dice.pick(0, 3))
        + "mov edx, landing; mov ecx, STACK(4);"
        + dice.pick("sysenter", "sysexit");
  }

  private String enter(int ring) {
    return "ring %d, %d;".formatted(ring, flags());
  }

  private int flags() {
    return dice.below(4) << 12 | (int) (dice.bit(9, 50) | dice.bit(6, 50) | dice.bit(0, 50)) | 2;
  }

  private int access(int ring, int type) {
    return dice.access(near(ring), type);
  }

  private int near(int ring) {
    return dice.chance(70) ? ring : dice.below(4);
  }
}
