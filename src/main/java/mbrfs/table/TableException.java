package mbrfs.table;

import java.io.IOException;

/** An edit of the table is refused. The message gives the cause and the remedy. */
public final class TableException extends IOException {
  TableException(String message) {
    super(message);
  }

  static TableException partitionGone() {
    return new TableException("the partition is gone; list the files again");
  }

  static TableException atLine(int line, String message) {
    return new TableException("line " + line + ": " + message);
  }
}
