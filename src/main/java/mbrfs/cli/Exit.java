package mbrfs.cli;

/** The exit codes, on which scripts depend. */
final class Exit {
  static final int SUCCESS = 0;
  static final int FAIL = 1;
  static final int ERROR = 2;
  static final int UNDECIDED = 3;

  private Exit() {}
}
