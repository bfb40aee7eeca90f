package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Symbolic links, read as if their volume were the root. */
public final class Links {
  /** As in Linux. */
  private static final int MAX_FOLLOWED = 40;

  /** Bounds the time. */
  private static final int MAX_LOOK_UPS = 1000;

  private final Volume volume;
  private final List<String> place;
  private int followed;
  private int lookUps;

  /** Whether the host would go the same way by the same words. */
  private boolean faithful = true;

  /** Whether the way has ended at a name that is no folder. */
  private boolean blocked;

  private Links(Volume volume, List<String> start) {
    this.volume = volume;
    this.place = new ArrayList<>(start);
  }

  /**
   * A link's target, as a relative path that cannot lead out of the volume. One that is such a path
   * already stays as it is.
   */
  public static String confined(Volume volume, List<String> link) throws IOException {
    String target = volume.linkTarget(link);
    List<String> folder = link.subList(0, link.size() - 1);
    List<String> steps = List.of(target.split("/", -1));
    // Behind the last "..", a path only goes down, or through links that are confined in turn.
    int climb = steps.lastIndexOf("..") + 1;
    boolean absolute = target.startsWith("/");
    Links walk = new Links(volume, absolute ? List.of() : folder);
    walk.go(steps.subList(0, climb));
    if (walk.isEndless()) {
      // A link to itself gives the same error.
      return link.get(link.size() - 1);
    }
    if (walk.faithful && !walk.blocked && !absolute) {
      return target;
    }
    List<String> shown = new ArrayList<>(Collections.nCopies(folder.size(), ".."));
    shown.addAll(walk.place);
    steps.subList(climb, steps.size()).stream().filter(step -> !step.isEmpty()).forEach(shown::add);
    if (shown.isEmpty() || walk.blocked) {
      // Without it, a way that ends in a file would lead to that.
      shown.add(".");
    }
    return String.join("/", shown);
  }

  private boolean isEndless() {
    return followed > MAX_FOLLOWED || lookUps > MAX_LOOK_UPS;
  }

  private void go(List<String> steps) throws IOException {
    for (String step : steps) {
      if (blocked || isEndless()) {
        return;
      }
      if (step.equals("..")) {
        faithful &= !place.isEmpty();
        place.subList(Math.max(0, place.size() - 1), place.size()).clear();
      } else if (!step.isEmpty() && !step.equals(".")) {
        enter(step);
      }
    }
  }

  private void enter(String name) throws IOException {
    place.add(name);
    lookUps++;
    FileInfo.Kind kind = volume.find(place).map(FileInfo::kind).orElse(FileInfo.Kind.FILE);
    if (kind == FileInfo.Kind.FILE) {
      blocked = true;
    } else if (kind == FileInfo.Kind.LINK) {
      followed++;
      String target = volume.linkTarget(place);
      place.subList(target.startsWith("/") ? 0 : place.size() - 1, place.size()).clear();
      go(List.of(target.split("/", -1)));
    }
  }
}
