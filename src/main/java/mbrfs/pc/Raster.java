package mbrfs.pc;

/**
 * The course of the beam, frame after frame from time zero, as the VGA's status register tells it.
 *
 * @param lineTime the nanoseconds that a line takes
 * @param shownTime how many of them it is in the picture
 * @param retraceEnd the first line after the vertical retrace
 */
record Raster(
    long lineTime, long shownTime, int lines, int shownLines, int retraceStart, int retraceEnd) {
  private static final int OUTSIDE_PICTURE = 0x01;
  private static final int VERTICAL_RETRACE = 0x08;

  int status(long time) {
    long line = time / lineTime % lines;
    if (line >= retraceStart && line < retraceEnd) {
      return VERTICAL_RETRACE | OUTSIDE_PICTURE;
    }
    return line >= shownLines || time % lineTime >= shownTime ? OUTSIDE_PICTURE : 0;
  }

  /** The status stays as it is at least until then. */
  long nextChange(long time) {
    long line = time / lineTime % lines;
    long lineStart = time - time % lineTime;
    if (line < shownLines) {
      boolean inPicture = time - lineStart < shownTime;
      return lineStart + (inPicture ? Math.min(shownTime, lineTime) : lineTime);
    }
    return endOfBand(time);
  }

  /** When the beam next leaves the picture's lines, or starts or ends its retrace or the frame. */
  long endOfBand(long time) {
    long line = time / lineTime % lines;
    int edge = line < retraceStart ? retraceStart : line < retraceEnd ? retraceEnd : lines;
    edge = line < shownLines ? Math.min(edge, shownLines) : edge;
    return time - time % lineTime + (Math.min(edge, lines) - line) * lineTime;
  }
}
