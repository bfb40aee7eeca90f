package mbrfs.pc;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Types the given keys, each once the guest waits for one. A single look at the keyboard is not yet
 * waiting: that is how code throws away keys that were typed too early.
 */
public final class Typist {
  /** How often a port is read, with nothing written to it, before that counts as waiting. */
  static final int PORT_PATIENCE = 16;

  private static final int BIOS_PATIENCE = 3;

  private final Machine machine;
  private final Deque<Key> keys = new ArrayDeque<>();
  private boolean typesAhead;
  private boolean polled;
  private int polls;

  Typist(Machine machine) {
    this.machine = machine;
  }

  /** With {@code ahead}, a key is there at the first look. */
  public void give(List<Key> toType, boolean ahead) {
    keys.addAll(toType);
    typesAhead = ahead;
  }

  public int keysLeft() {
    return keys.size();
  }

  public boolean wasPolled() {
    return polled;
  }

  /** The guest asks the BIOS whether there is a key. */
  public @Nullable Key poll() {
    return poll(BIOS_PATIENCE);
  }

  /** The guest looks whether Shift, Ctrl or Alt is down. */
  public @Nullable Key pollModifier() {
    return !keys.isEmpty() && keys.getFirst().isModifier() ? await() : null;
  }

  @Nullable Key poll(int patience) {
    polled = true;
    if (keys.isEmpty() || typesAhead || ++polls >= patience) {
      return await();
    }
    machine.idle.activity();
    return null;
  }

  /** The guest will not go on without a key. */
  public @Nullable Key await() {
    if (keys.isEmpty()) {
      machine.idle.keyMissed();
      return null;
    }
    machine.progress();
    return keys.remove();
  }

  void startOver() {
    polls = 0;
  }
}
