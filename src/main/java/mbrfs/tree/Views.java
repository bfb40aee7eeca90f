package mbrfs.tree;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import mbrfs.disk.Recorder;

/** Files that take some work to make. One listing asks for the size of each several times. */
final class Views {
  private record Made(String text, Recorder source) {}

  private final LiveImage image;
  private final Map<String, Made> made = new ConcurrentHashMap<>();

  Views(LiveImage image) {
    this.image = image;
  }

  /** Its text is made anew only when bytes that it was made from have changed. */
  Node file(String name, LiveImage.Work<String> work) {
    return GeneratedFile.text(() -> text(name, work));
  }

  String text(String name, LiveImage.Work<String> work) throws IOException {
    return image.shared(disk -> current(name, work));
  }

  private String current(String name, LiveImage.Work<String> work) throws IOException {
    Made last = made.get(name);
    if (last == null || !last.source.isCurrent()) {
      Recorder source = new Recorder(image.reader());
      last = new Made(work.on(source), source);
      made.put(name, last);
    }
    return last.text;
  }
}
