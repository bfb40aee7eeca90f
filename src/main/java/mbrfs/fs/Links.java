package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Symbolic links, read as if their volume were the root. */
public final class Links {
  /** As in Linux. */
  private static final int MAX_FOLLOWED = 40;

  /** Bounds the time. Further names count as missing. */
  private static final int MAX_LOOK_UPS = 1000;

  private final Volume volume;
  private final List<String> place;
  private int followed;
  private int lookUps;

  /** Whether the host would go the same way by the same words. */
  private boolean faithful = true;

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
    if (walk.faithful && !absolute) {
      return target;
    }
    List<String> shown = new ArrayList<>(Collections.nCopies(folder.size(), ".."));
    shown.addAll(walk.place);
    steps.subList(climb, steps.size()).stream().filter(step -> !step.isEmpty()).forEach(shown::add);
    return shown.isEmpty() ? "." : String.join("/", shown);
  }

  private void go(List<String> steps) throws IOException {
    for (String step : steps) {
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
    Optional<FileInfo> found = ++lookUps > MAX_LOOK_UPS ? Optional.empty() : volume.find(place);
    FileInfo.Kind kind = found.map(FileInfo::kind).orElse(FileInfo.Kind.FILE);
    if (kind != FileInfo.Kind.LINK || ++followed > MAX_FOLLOWED) {
      faithful &= kind == FileInfo.Kind.FOLDER;
      return;
    }
    String target = volume.linkTarget(place);
    place.subList(target.startsWith("/") ? 0 : place.size() - 1, place.size()).clear();
    go(List.of(target.split("/", -1)));
  }
}
