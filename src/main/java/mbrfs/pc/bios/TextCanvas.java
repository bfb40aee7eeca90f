package mbrfs.pc.bios;

import mbrfs.pc.Machine;

/** The cells of a text mode. */
record TextCanvas(Machine machine, VideoData data, int base) implements Canvas {
  @Override
  public int cell(int page, int row, int column) {
    return machine.memory.read(base + data.offset(page, row, column), 2);
  }

  @Override
  public void put(int page, int row, int column, int character, int attribute) {
    int size = attribute == Console.KEEP ? 1 : 2;
    machine.memory.write(base + data.offset(page, row, column), size, attribute << 8 | character);
    machine.cpu.charge(1);
  }

  @Override
  public void copyRow(Area area, int from, int to) {
    machine.memory.copy(address(area, from), address(area, to), 2 * area.columns());
    machine.cpu.charge(1);
  }

  @Override
  public void clearRow(Area area, int row, int attribute) {
    clear(address(area, row), area.columns(), attribute);
  }

  void clear(int address, int cells, int attribute) {
    byte[] bytes = new byte[2 * cells];
    for (int i = 0; i < bytes.length; i += 2) {
      bytes[i] = ' ';
      bytes[i + 1] = (byte) attribute;
    }
    machine.memory.load(address, bytes);
    machine.cpu.charge(cells / 8);
  }

  private int address(Area area, int row) {
    return base + data.offset(area.page(), row, area.left());
  }
}
