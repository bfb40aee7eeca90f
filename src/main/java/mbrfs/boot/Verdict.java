package mbrfs.boot;

/** Whether the image boots. */
public enum Verdict {
  PASS,
  FAIL,
  UNDECIDED;

  public String label() {
    return Labels.of(this);
  }
}
