package mbrfs.x86;

import com.github.icedland.iced.x86.Register;

/** The names of the segment registers, in the order in which instructions number them. */
public enum Seg {
  ES(0),
  CS(1),
  SS(2),
  DS(3),
  FS(4),
  GS(5);

  private static final Seg[] ALL = values();

  private final int number;

  Seg(int number) {
    this.number = number;
  }

  /** The segment register for one of the decoder's constants. */
  public static Seg decoded(int register) {
    return ALL[register - Register.ES];
  }

  public static boolean isSegment(int register) {
    return register >= Register.ES && register <= Register.GS;
  }

  public int number() {
    return number;
  }

  public Segment in(Cpu cpu) {
    return cpu.segments.get(number);
  }
}
