package mbrfs.system;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Whether the kernels and initrds of entries are there and whole. */
final class FileJudge {
  private final Consumer<Problem> problems;

  /** Menus name the same file again and again, also through links. */
  private final Set<List<Object>> judged = new HashSet<>();

  FileJudge(Consumer<Problem> problems) {
    this.problems = problems;
  }

  void judge(BootFile file) {
    Optional<Location> found = file.found();
    Location place = found.orElse(file.places().get(0));
    Object identity = found.isPresent() ? place.store().find(place.path()).path() : place.path();
    if (!judged.add(List.of(place.store(), identity))) {
      return;
    }
    String subject = "the " + file.kind().name().toLowerCase(Locale.ROOT) + " " + place;
    if (found.isPresent()) {
      String remedy = file.kind() == BootFile.Kind.KERNEL ? "copy it" : "copy or make it";
      place
          .read(source -> Wholeness.flaw(file.kind(), source))
          .ifPresent(
              flaw ->
                  report(
                      subject + " " + flaw, remedy + " again, and see that there is room for it"));
    } else if (file.places().stream().allMatch(Location::isAbsent)) {
      report(subject + ", which " + file.namedIn() + " names, is not there", remedy(place));
    }
  }

  private void report(String cause, String remedy) {
    problems.accept(new Problem(Problem.Kind.BOOT_FILE_MISSING, cause, remedy));
  }

  private static String remedy(Location missing) {
    // The usual slips: a /boot that is a partition of its own or is not, and a relative path.
    for (String folder : List.of("/", "/boot")) {
      Location moved = missing.store().at(folder).resolve(missing.name());
      if (moved.isFile()) {
        return "name it as " + Problem.shown(moved.path()) + ", where it is";
      }
    }
    String stem = stem(missing);
    List<String> others =
        missing.folder().children().stream()
            .filter(other -> stem(other).equals(stem) && other.isFile())
            .map(Location::name)
            .limit(3)
            .toList();
    return others.isEmpty()
        ? "put it there, or remove what names it"
        : "put it there, or name what that folder has: " + String.join(" or ", others);
  }

  /** The name without its version. */
  private static String stem(Location file) {
    return file.name().toLowerCase(Locale.ROOT).split("[^a-z]", 2)[0];
  }
}
