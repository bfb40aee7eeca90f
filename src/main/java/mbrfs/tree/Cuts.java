package mbrfs.tree;

import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The cuts that are in force on one image. */
final class Cuts {
  private final Caller caller;

  /** Each is here once for every descriptor that holds it. */
  private final List<Cut> held = new CopyOnWriteArrayList<>();

  Cuts(Caller caller) {
    this.caller = caller;
  }

  Caller caller() {
    return caller;
  }

  void hold(Cut cut) {
    held.add(cut);
  }

  void letGo(Cut cut) {
    held.remove(cut);
  }

  @Nullable Cut madeBy(long process, Cut.Target target) {
    for (Cut cut : held) {
      if (cut.owner() == process && cut.target().equals(target)) {
        return cut;
      }
    }
    return null;
  }

  /** Keeps all cuts from zeroing these bytes of the image. */
  void spare(long imageOffset, long count) {
    for (Cut cut : held) {
      cut.spare(imageOffset, count);
    }
  }

  /**
   * Where a file ends for the caller, if it has a part in a cut. fstat names no descriptor, so of
   * several ends it gets the nearest: that makes a sparse copy grow its file, which is harmless.
   *
   * @param inherited whether it asks through a descriptor that another process opened
   */
  OptionalLong endSeen(String name, boolean inherited) {
    if (held.isEmpty()) {
      return OptionalLong.empty();
    }
    return held.stream()
        .filter(cut -> cut.target().name().equals(name) && (inherited || cut.isShownTo(caller)))
        .mapToLong(Cut::end)
        .min();
  }
}
