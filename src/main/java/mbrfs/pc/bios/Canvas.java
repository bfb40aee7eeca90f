package mbrfs.pc.bios;

/** What the BIOS writes characters on. Rows and columns count cells. */
interface Canvas {
  /** A rectangle of cells on a page. */
  record Area(int page, int top, int left, int rows, int columns) {}

  /** The character in the low byte, and its attribute or colour in the high one. */
  int cell(int page, int row, int column);

  /** The attribute may be {@link Console#KEEP}. */
  void put(int page, int row, int column, int character, int attribute);

  /** Gives a row of the area what another holds. */
  void copyRow(Area area, int from, int to);

  void clearRow(Area area, int row, int attribute);
}
