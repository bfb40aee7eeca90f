package mbrfs.x86;

/** The guest used something that is not emulated. The message names it. */
public final class Unsupported extends RuntimeException {
  public Unsupported(String what) {
    super(what, null, false, false);
  }
}
