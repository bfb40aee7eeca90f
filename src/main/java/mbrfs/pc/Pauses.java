package mbrfs.pc;

import java.util.List;

/**
 * Keeps a screen that stood while the guest waited for a key, in case it is wiped when no key
 * comes. GRUB shows its errors so: for ten seconds, before it goes back to its menu.
 */
public final class Pauses {
  private final Screen screen;
  private long nextLook;
  private List<String> lastSeen = List.of();
  private List<String> standing = List.of();
  private List<String> stoodBefore = List.of();

  Pauses(Screen screen) {
    this.screen = screen;
  }

  void waiting(long now) {
    if (now >= nextLook) {
      nextLook = now + 2 * Clock.SECOND;
      List<String> seen = screen.text();
      if (seen.equals(lastSeen) && !seen.equals(standing)) {
        stoodBefore = standing;
        standing = seen;
      }
      lastSeen = seen;
    }
  }

  void forget() {
    lastSeen = List.of();
    standing = List.of();
    stoodBefore = List.of();
  }

  /** The rows of the latest such screen, if most of its text is gone; else none. */
  public List<String> wiped() {
    List<String> present = screen.text();
    List<String> earlier = standing.equals(present) ? stoodBefore : standing;
    int balance = 0;
    for (String row : earlier) {
      balance += row.isBlank() ? 0 : present.contains(row) ? -1 : 1;
    }
    return balance > 0 ? earlier : List.of();
  }
}
