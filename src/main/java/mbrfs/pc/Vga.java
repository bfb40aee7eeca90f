package mbrfs.pc;

/** The VGA's registers. They keep what is written; only the start address affects the screen. */
public final class Vga implements Device {
  private static final int ATTRIBUTE = 0x3c0;
  private static final int MISCELLANEOUS = 0x3c2;
  private static final int SEQUENCER = 0x3c4;
  private static final int PALETTE_READ = 0x3c7;
  private static final int PALETTE_WRITE = 0x3c8;
  private static final int PALETTE_DATA = 0x3c9;
  private static final int MISCELLANEOUS_READ = 0x3cc;
  private static final int GRAPHICS = 0x3ce;
  private static final int CRT = 0x3d4;
  private static final int STATUS = 0x3da;
  private static final int START_ADDRESS = 0x0c;
  private static final int CURSOR_ADDRESS = 0x0e;
  private static final int RETRACE = 0x09;

  private final Machine machine;
  private final int[] ports = new int[0x20];

  /** The registers behind each index port. */
  private final byte[][] indexed = new byte[0x20][0x20];

  private final byte[] palette = new byte[3 * 256];
  private int paletteAt;
  private boolean attributeDataNext;
  private int status;

  Vga(Machine machine) {
    this.machine = machine;
    ports[slot(MISCELLANEOUS)] = 0x67;
  }

  /** The character cell that is shown at the top left. */
  int startCell() {
    byte[] crt = indexed[slot(CRT)];
    return (crt[START_ADDRESS] & 0xff) << 8 | crt[START_ADDRESS + 1] & 0xff;
  }

  public void setStartCell(int cell) {
    setPair(START_ADDRESS, cell);
  }

  public void setCursorCell(int cell) {
    setPair(CURSOR_ADDRESS, cell);
  }

  private void setPair(int index, int value) {
    indexed[slot(CRT)][index] = (byte) (value >> 8);
    indexed[slot(CRT)][index + 1] = (byte) value;
  }

  @Override
  public int read(int port) {
    return switch (port) {
      case ATTRIBUTE + 1, SEQUENCER + 1, GRAPHICS + 1, CRT + 1 ->
          indexed[slot(port - 1)][index(port - 1)];
      case PALETTE_DATA -> palette[nextColour()];
      case MISCELLANEOUS_READ -> ports[slot(MISCELLANEOUS)];
      case STATUS -> status();
      default -> ports[slot(port)];
    };
  }

  private int status() {
    machine.idle.clockRead(4 * Clock.MILLISECOND);
    attributeDataNext = false;
    status ^= RETRACE;
    return status;
  }

  @Override
  public void write(int port, int value) {
    switch (port) {
      case ATTRIBUTE -> attribute(value);
      case SEQUENCER + 1, GRAPHICS + 1, CRT + 1 ->
          indexed[slot(port - 1)][index(port - 1)] = (byte) value;
      case PALETTE_READ, PALETTE_WRITE -> paletteAt = 3 * value;
      case PALETTE_DATA -> palette[nextColour()] = (byte) value;
      default -> ports[slot(port)] = value;
    }
  }

  private void attribute(int value) {
    if (attributeDataNext) {
      indexed[slot(ATTRIBUTE)][index(ATTRIBUTE)] = (byte) value;
    } else {
      ports[slot(ATTRIBUTE)] = value;
    }
    attributeDataNext = !attributeDataNext;
  }

  private int index(int indexPort) {
    return ports[slot(indexPort)] & 0x1f;
  }

  private static int slot(int port) {
    return port - ATTRIBUTE;
  }

  private int nextColour() {
    paletteAt %= palette.length;
    return paletteAt++;
  }

  @Override
  public long nextChange(int port) {
    return 0;
  }
}
