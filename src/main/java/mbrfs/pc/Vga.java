package mbrfs.pc;

import java.util.function.IntUnaryOperator;
import mbrfs.x86.Unsupported;

/** The VGA's ports, 3B0h to 3DFh. {@link Screen} reads the text from it. */
public final class Vga implements Device {
  private static final int ATTRIBUTE = 0x3c0;
  private static final int MISCELLANEOUS = 0x3c2;
  private static final int ENABLE = 0x3c3;
  private static final int SEQUENCER = 0x3c4;
  private static final int FEATURE_READ = 0x3ca;
  private static final int MISCELLANEOUS_READ = 0x3cc;
  private static final int GRAPHICS = 0x3ce;
  private static final int CRT = 0x3d4;
  private static final int STATUS = 0x3da;

  private static final int MONO_PORTS = 0x3b0;
  private static final int COLOUR_PORTS = 0x3d0;
  private static final int NOTHING = 0xff;

  private static final int COLOUR = 0x01;
  private static final int MEMORY_ON = 0x02;
  private static final int CLOCK_SELECT = 0x0c;
  private static final int FAST_CLOCK = 0x04;
  private static final int MISCELLANEOUS_BITS = 0xef;
  private static final int FEATURE_BITS = 0x10;

  private static final int RESET = 0;
  private static final int RUNNING = 3;
  private static final int CLOCKING = 1;
  private static final int CHARACTER_MAP = 3;
  private static final int EIGHT_DOTS = 0x01;
  private static final int HALF_CLOCK = 0x08;
  private static final int SCREEN_OFF = 0x20;
  private static final double SLOW_DOT = Clock.SECOND / 25_175_000.0;
  private static final double FAST_DOT = Clock.SECOND / 28_322_000.0;
  private static final int FONT_PLANE_SHIFT = 16;

  public final FrameBuffer frameBuffer = new FrameBuffer();
  final Crtc crtc = new Crtc();
  final VideoMemory memory;

  private final transient Machine machine;
  private final AttributeController attributes = new AttributeController();
  private final Dac dac = new Dac();
  private int miscellaneous = 0x67;
  private int feature;
  private boolean graphics;
  private boolean graphicsNoted;
  private transient boolean inBatch;

  /** The size of the text that is kept for a graphics mode, which no register tells. */
  int captionColumns = 80;

  int captionRows = 25;

  Vga(Machine machine) {
    this.machine = machine;
    memory = new VideoMemory(machine, frameBuffer);
  }

  /** Adds the VBE modes, before the firmware is installed. */
  public void fitVbe() {
    frameBuffer.fit(machine.memory);
  }

  public boolean hasWideDac() {
    return dac.wide;
  }

  /** Gives red, green and blue eight bits each, or the usual six. */
  public void setWideDac(boolean wide) {
    dac.wide = wide;
  }

  public void setStartCell(int cell) {
    machine.screen.changing();
    crtc.setPair(Crtc.START_ADDRESS, cell);
  }

  public void setCursorCell(int cell) {
    crtc.setPair(Crtc.CURSOR_ADDRESS, cell);
  }

  /**
   * Lets firmware write many registers at once. Memory follows them after each step, and the screen
   * only after the last, so that it never shows pixels as text.
   */
  public void batch(Runnable... steps) {
    machine.screen.changing();
    inBatch = true;
    try {
      for (Runnable step : steps) {
        step.run();
        memory.arrange();
      }
      arrange();
      graphicsNoted = graphics;
    } finally {
      inBatch = false;
    }
  }

  /** Writes a byte of plane 2, whatever the registers say. */
  public void writeFont(int offset, int value) {
    memory.planes.write(
        offset & Planes.SIZE - 1, value << FONT_PLANE_SHIFT, 0xff << FONT_PLANE_SHIFT);
  }

  /** Does what a read of the status port does to port 3C0h, with no look at the clock. */
  public void expectAttributeIndex() {
    attributes.expectIndex();
  }

  boolean isGraphics() {
    return graphics;
  }

  boolean isBlanked() {
    return !attributes.isDisplayOn()
        || memory.sequencer.has(CLOCKING, SCREEN_OFF)
        || memory.sequencer.get(RESET) != RUNNING;
  }

  @Override
  public int read(int port) {
    return switch (decode(port)) {
      case ATTRIBUTE -> attributes.readAddress();
      case ATTRIBUTE + 1 -> attributes.readValue();
      case MISCELLANEOUS -> interruptStatus();
      case ENABLE -> 1;
      case SEQUENCER, SEQUENCER + 1 -> read(memory.sequencer, port);
      case Dac.MASK, Dac.READ_INDEX, Dac.WRITE_INDEX, Dac.DATA -> dac.read(port);
      case FEATURE_READ -> feature;
      case MISCELLANEOUS_READ -> miscellaneous;
      case GRAPHICS, GRAPHICS + 1 -> read(memory.graphics.registers, port);
      case CRT, CRT + 1 -> read(crtc.registers, port);
      case STATUS -> {
        attributes.expectIndex();
        yield raster().status(machine.clock.time());
      }
      default -> NOTHING;
    };
  }

  private static int read(RegisterFile registers, int port) {
    return port % 2 == 0 ? registers.index() : registers.get(registers.index());
  }

  private int interruptStatus() {
    if (crtc.isInterruptArmed()) {
      throw new Unsupported("the VGA's retrace interrupt");
    }
    return 0;
  }

  @Override
  public void write(int port, int value) {
    if (!inBatch && !movesCursor(port)) {
      machine.screen.changing();
    }
    int data = value & 0xff;
    switch (decode(port)) {
      case ATTRIBUTE -> {
        attributes.write(data);
        changed();
      }
      case MISCELLANEOUS -> {
        miscellaneous = data & MISCELLANEOUS_BITS;
        memory.setEnabled((data & MEMORY_ON) != 0);
        changed();
      }
      case ENABLE -> {
        if ((data & 1) == 0) {
          throw new Unsupported("switching the VGA off at port 3C3h");
        }
      }
      case SEQUENCER, SEQUENCER + 1 -> write(memory.sequencer, port, data);
      case Dac.MASK, Dac.READ_INDEX, Dac.WRITE_INDEX, Dac.DATA -> dac.write(port, data);
      case GRAPHICS, GRAPHICS + 1 -> write(memory.graphics.registers, port, data);
      case CRT -> crtc.registers.select(data);
      case CRT + 1 -> crtc.write(data);
      case STATUS -> feature = data & FEATURE_BITS;
      // A VGA has nothing at the others, such as the CGA's mode and colour registers.
      default -> {}
    }
  }

  private boolean movesCursor(int port) {
    return decode(port) == CRT
        || decode(port) == CRT + 1 && crtc.registers.index() / 2 == Crtc.CURSOR_ADDRESS / 2;
  }

  private void write(RegisterFile registers, int port, int value) {
    if (port % 2 == 0) {
      registers.select(value);
    } else {
      registers.set(registers.index(), value);
      changed();
    }
  }

  private void changed() {
    if (inBatch) {
      return;
    }
    arrange();
    // Code that only loads a font may set the graphics controller's bit, but never both.
    boolean showsPixels = graphics && attributes.isGraphics();
    if (showsPixels && !graphicsNoted) {
      machine.note("The code set a graphics mode through the VGA's ports" + Screen.PIXELS_REMARK);
    }
    graphicsNoted = showsPixels;
  }

  void arrange() {
    memory.arrange();
    boolean wasGraphics = graphics;
    graphics = memory.graphics.isGraphics() || frameBuffer.view() != null;
    if (graphics && !wasGraphics) {
      machine.screen.wipeCaptionMemory();
    }
  }

  Picture picture() {
    int[] colours = isBlanked() ? new int[256] : dac.shown();
    FrameBuffer.View view = frameBuffer.view();
    if (view != null) {
      boolean planar = view.depth() == Depth.PLANAR;
      return frameBuffer.picture(planar ? attributes.select(colours) : colours, isBlanked());
    }
    VgaPicture.Shifter shifter = shifter(colours);
    int panning = attributes.panning(shifter.dots());
    return new VgaPicture(
        crtc.scan(), shifter, clockDivisor(), panning, attributes.pansBelowSplit() ? panning : 0);
  }

  private VgaPicture.Shifter shifter(int[] colours) {
    IntUnaryOperator quads = memory.planes.copy();
    int[] sixteen = attributes.select(colours);
    if (!graphics) {
      int characterMap = memory.sequencer.get(CHARACTER_MAP);
      return new TextShifter(quads, sixteen, dots(), characterMap, crtc.underline(), attributes);
    }
    PixelShifter.Format format = memory.graphics.format();
    return new PixelShifter(quads, format == PixelShifter.Format.BYTES ? colours : sixteen, format);
  }

  private int dots() {
    return memory.sequencer.has(CLOCKING, EIGHT_DOTS) ? 8 : 9;
  }

  private int clockDivisor() {
    return memory.sequencer.has(CLOCKING, HALF_CLOCK) ? 2 : 1;
  }

  /** The port's number in a colour mode, or 0 for the set of ports that is not in use. */
  private int decode(int port) {
    int block = port & ~0x0f;
    if (block != MONO_PORTS && block != COLOUR_PORTS) {
      return port;
    }
    int inUse = (miscellaneous & COLOUR) == 0 ? MONO_PORTS : COLOUR_PORTS;
    return block == inUse ? port - block + COLOUR_PORTS : 0;
  }

  private Raster raster() {
    double dot = (miscellaneous & CLOCK_SELECT) == FAST_CLOCK ? FAST_DOT : SLOW_DOT;
    return crtc.raster(dot * dots() * clockDivisor());
  }

  @Override
  public long nextChange(int port) {
    return decode(port) == STATUS ? raster().nextChange(machine.clock.time()) : Clock.NEVER;
  }

  @Override
  public long steadyUntil(int port) {
    return decode(port) == STATUS ? raster().endOfBand(machine.clock.time()) : Clock.NEVER;
  }
}
