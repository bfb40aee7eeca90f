package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** A node that has names in it. Unless it says otherwise, they are fixed. */
interface Directory extends Node {
  @Nullable Node find(String name) throws IOException;

  /** The same for a path below it, which has at least one name. */
  default @Nullable Node find(List<String> path) throws IOException {
    Node first = find(path.get(0));
    if (path.size() == 1) {
      return first;
    }
    return first instanceof Directory inner ? inner.find(path.subList(1, path.size())) : null;
  }

  /** Gives all the names that can be read, and only then throws for any that cannot. */
  void list(Consumer<String> names) throws IOException;

  /** The answer for a name that it does not have. */
  default Refusal missing(String name) throws IOException {
    return new Refusal(Reason.NOT_FOUND, "there is no such file; ls lists them");
  }

  /** As {@link Tree#create(String, Access, boolean)}. */
  default Handle create(String name, Access access, boolean byMkstemp) throws IOException {
    throw fixed();
  }

  default void makeDirectory(String name) throws IOException {
    throw fixed();
  }

  /** For links, devices and FIFOs, which none can make. */
  default Refusal refuseSpecial() {
    return fixed();
  }

  /** Removes a file or an empty directory. */
  default void remove(String name) throws IOException {
    throw fixed();
  }

  default void rename(String name, Directory target, String newName) throws IOException {
    throw fixed();
  }

  /** Names can be moved only between directories that have the same one. */
  default @Nullable LiveVolume volume() {
    return null;
  }

  @Override
  default long size() {
    return 0;
  }

  @Override
  default Optional<Refusal> writeProtection() {
    return Optional.of(fixed());
  }

  @Override
  default Handle open(Access access) throws Refusal {
    throw isOne();
  }

  static Refusal isOne() {
    return new Refusal(Reason.IS_DIRECTORY, "it is a directory; name a file in it");
  }

  static Refusal fixed() {
    return new Refusal(
        Reason.NOT_PERMITTED,
        "the names here are views of the image, and none can be made, moved or removed; the files"
            + " in a partition are under files/partN");
  }
}
