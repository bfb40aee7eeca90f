package mbrfs.system;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A file that a loader is told to load.
 *
 * @param places where it may be, the likeliest first. There is at least one
 */
record BootFile(Kind kind, Location namedIn, List<Location> places) {
  enum Kind {
    KERNEL,
    INITRD
  }

  /** Empty where the name has a variable or a wildcard in it, or is on a network. */
  static Optional<BootFile> of(Kind kind, Location namedIn, List<Location> places) {
    String path = places.get(0).path();
    boolean open = Stream.of("$", "*", "::", "://").anyMatch(path::contains);
    return open ? Optional.empty() : Optional.of(new BootFile(kind, namedIn, places));
  }

  /** Where it is, or else where it should be. */
  Location place() {
    return found().orElse(places.get(0));
  }

  Optional<Location> found() {
    return places.stream().filter(Location::isFile).findFirst();
  }
}
