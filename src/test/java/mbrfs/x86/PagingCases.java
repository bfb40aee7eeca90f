package mbrfs.x86;

/** Random page tables with an access near the border of two pages, and steps into long mode. */
final class PagingCases {
  private static final String PAGING_ON = "set_bits cr0, 1 << 31;";
  private static final String LONG_MODE_ON =
      "call map_long; set_msr EFER, 0x100; lidt [long_idtr];" + PAGING_ON;

  private final Dice dice;

  PagingCases(Dice dice) {
    this.dice = dice;
  }

  String paging() {
    int ring = dice.pick(0, 3);
    String tables =
        switch (dice.below(3)) {
          case 0 -> narrowTables();
          case 1 -> paeTables();
          default -> longTables();
        };
    return dice.maybe(50, "set_bits cr0, 1 << 16;")
        + tables
        + PAGING_ON
        + "ring %d, 0x803;".formatted(ring)
        + "mov ebx, window + %d;".formatted(dice.pick(0xff8, 0xffc, 0xffd, 0xffe, 0xfff, 0x1000))
        + access(ring);
  }

  private String narrowTables() {
    boolean large = dice.chance(30);
    long directory = large ? flags() | 0x80 | dice.bit(21, 15) : flags();
    return "call map_narrow;"
        + dice.maybe(large ? 100 : 50, "set_bits cr4, 0x10;")
        + "mov dword [root + 0x400], %s + %#x;".formatted(large ? "0" : "table", directory)
        + "mov dword [table + 0x180], frame1 + %#x;".formatted(flags())
        + "mov dword [table + 0x184], frame2 + %#x;".formatted(flags());
  }

  private String paeTables() {
    return "call map_pae; set_msr EFER, %#x;".formatted(dice.bit(11, 70))
        + "put root + 8, directory + %d;".formatted(dice.bit(0, 95))
        + wideDirectory();
  }

  private String longTables() {
    return "call map_long; lidt [long_idtr]; set_msr EFER, 0x100 | %#x;".formatted(dice.bit(11, 70))
        + wideEntry("pointers + 8", "directory", dice.chance(20))
        + wideDirectory();
  }

  private String wideDirectory() {
    return wideEntry("directory", "table", dice.chance(25))
        + wideEntry("table + 0x300", "frame1", false)
        + wideEntry("table + 0x308", "frame2", false);
  }

  private String wideEntry(String address, String target, boolean large) {
    long bits = flags() | dice.bit(63, 8) | dice.bit(40 + dice.below(12), 3);
    return "put %s, %s | %#x;"
        .formatted(
            address, large ? "0x80" : target, bits | dice.bit(13 + dice.below(8), large ? 15 : 0));
  }

  private long flags() {
    return dice.bit(0, 93)
        | dice.bit(1, 85)
        | dice.bit(2, 88)
        | dice.bit(5, 40)
        | dice.bit(6, 30)
        | dice.bit(9, 20);
  }

  /** QEMU reads before it checks for a write, so nothing here does both to one place. */
  private String access(int ring) {
    if (ring == 3 && dice.chance(30)) {
      return "lea esp, [ebx + 4];"
          + dice.pick(
              "push ebp",
              "push word 7",
              "sub esp, 4; pop eax",
              "mov ebp, ebx; leave",
              "call landing",
              "pushfd",
              "sub esp, 4; pop dword [record + 0x100]");
    }
    return dice.pick(
        "mov eax, [ebx]",
        "movzx eax, word [ebx]",
        "mov [ebx], ebp",
        "mov [ebx], bp",
        "mov al, [ebx]; mov [ebx], ah",
        "push ebp; pop dword [ebx]",
        "lea edi, [ebx - 40]; mov ecx, 12; rep stosd",
        "lea edi, [ebx - 40]; mov esi, digits; mov ecx, 47; rep movsb",
        "lea esi, [ebx - 40]; mov edi, tss + 0x28; mov ecx, 12; rep movsd",
        "std; lea edi, [ebx + 4]; mov ecx, 5; rep stosw",
        "lea esi, [ebx - 4]; mov ecx, 9; rep lodsb",
        fetch());
  }

  /** Puts MOV EAX and UD2 across the border, for either kind of page. */
  private String fetch() {
    int before = dice.below(8);
    StringBuilder lines = new StringBuilder();
    int[] code = {0xb8, 1, 2, 3, 4, 0x0f, 0x0b};
    for (int i = 0; i < code.length; i++) {
      lines.append("mov byte [frame1 + %d], %d;".formatted(0x1000 - before + i, code[i]));
    }
    return lines
        + "mov eax, [frame1 + 0x1000]; mov [frame2], eax;"
        + "mov eax, [frame1 + 0x1004]; mov [frame2 + 4], eax;"
        + "jmp window + %d".formatted(0x1000 - before);
  }

  String longMode() {
    return switch (dice.below(4)) {
      case 0 -> stepsInAnyOrder();
      case 1 -> LONG_MODE_ON + interrupt();
      default -> LONG_MODE_ON + farTransfer();
    };
  }

  private String stepsInAnyOrder() {
    return "call map_long;"
        + dice.maybe(95, "set_msr EFER, 0x100;")
        + dice.maybe(4, "mov eax, 0; mov cr3, eax;")
        + dice.maybe(4, "mov dword [pointers], 0;")
        + dice.maybe(4, "or byte [root], 0x80;")
        + dice.maybe(4, "and byte [own_pages], 0x7f;")
        + dice.maybe(4, "or byte [own_pages + 7], 0x80;")
        + "lidt [no_idtr];"
        + PAGING_ON
        + "jmp $ + 2; mov ecx, EFER; rdmsr;"
        + dice.maybe(20, "mov eax, 0x11; mov cr0, eax; rdmsr; mov ebx, eax;" + PAGING_ON)
        + "jmp CODE64:long_landing";
  }

  private String farTransfer() {
    String selector = dice.chance(90) ? "A" : dice.pick("0", "TASK", "0x80", "DATA(0)");
    // Code that is not 64-bit finds UD2 at the one address, and code that is the recorder.
    int flags = dice.pick(0xa, 0xa, 0xa, 0x8, 0xc);
    String target = flags == 0xa ? dice.pick("long_landing", "long_landing", "window") : "landing";
    return "describe A, 0, 0xfffff, %#x, %d;"
            .formatted(dice.access(dice.mostly(0, 4), dice.pick(0x1b, 0x19, 0x1f, 0x13)), flags)
        + dice.pick(
                "jmp %1$s:%2$s",
                "call %1$s:%2$s",
                "push %1$s; push %2$s; retf",
                "push 2; push %1$s; push %2$s; iretd")
            .formatted(selector, target);
  }

  private String interrupt() {
    return "describe A, 0, 0xfffff, %#x, %d;"
            .formatted(dice.pick(0x9b, 0x9b, 0x9b, 0x93), dice.pick(0xa, 0xa, 0xa, 0xc, 0xe))
        + "gate idt + 0x200, A, long_landing, %#x, %d;"
            .formatted(
                dice.access(dice.mostly(3, 4), dice.mostly(dice.pick(14, 15), 16)), dice.below(2))
        + "ring %d, 0x202; push eax; int 0x20".formatted(dice.below(4));
  }
}
