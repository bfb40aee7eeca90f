package mbrfs.system;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The searches of GRUB that find nothing on this disk. One may be for another disk, so it counts
 * only if what GRUB then wants is here, and nothing else would start.
 */
final class GrubSearches {
  /**
   * A file that is wanted from a file system that was not found.
   *
   * @param menu the script that GRUB began with
   * @param file the script that wants it
   */
  record Failure(Location menu, Location file, Reference key, String path, boolean isDefault) {}

  private final Inventory inventory;
  private final Set<Failure> failures = new LinkedHashSet<>();
  private final Set<Location> workingMenus = new HashSet<>();
  private final Set<Location> reachedScripts = new HashSet<>();
  private final Map<Location, Location> absentScripts = new LinkedHashMap<>();

  GrubSearches(Inventory inventory) {
    this.inventory = inventory;
  }

  void add(Failure failure) {
    failures.add(failure);
  }

  void works(Location menu) {
    workingMenus.add(menu);
  }

  void reached(Location script) {
    reachedScripts.add(script);
  }

  /** Notes that a script goes on with one in another partition. */
  void handsOver(Location menu, Location script) {
    if (script.isAbsent()) {
      absentScripts.put(menu, script);
    }
  }

  /** Whether all that it does is to find one other script, so that nothing is left to try. */
  private static boolean isStub(Location menu) {
    List<String> others =
        menu.text().flatMap(GrubScript::parse).orElse(List.of()).stream()
            .map(node -> node instanceof GrubScript.Command command ? command.words().get(0) : "")
            .filter(name -> !name.matches("search(\\.\\w+)?|set|export|insmod|echo"))
            .toList();
    return others.size() == 1 && others.get(0).matches("configfile|source");
  }

  private static Problem deadEnd(Location stub, Location script) {
    return new Problem(
        Problem.Kind.BOOT_FILE_MISSING,
        stub + " leads to " + script + ", which is not there, so GRUB stops at its prompt",
        "put the menu there, or correct the path");
  }

  List<Problem> problems() {
    return Stream.concat(
            failures.stream()
                .filter(failure -> failure.isDefault() || !workingMenus.contains(failure.menu()))
                .flatMap(failure -> problem(failure).stream()),
            absentScripts.entrySet().stream()
                .filter(each -> isStub(each.getKey()))
                .map(each -> deadEnd(each.getKey(), each.getValue())))
        .distinct()
        .limit(Preflight.MAX_PROBLEMS)
        .toList();
  }

  private Optional<Problem> problem(Failure failure) {
    // A script that another vendor's folder leads to is that vendor's.
    boolean isFallback = failure.menu().path().toUpperCase(Locale.ROOT).startsWith("/EFI/BOOT/");
    List<Store> holders =
        inventory.where(
            store -> {
              Location wanted = store.at(failure.path());
              return wanted.isFile()
                  && !wanted.equals(failure.file())
                  && (isFallback || !reachedScripts.contains(wanted));
            });
    if (holders.isEmpty()) {
      return Optional.empty();
    }
    boolean byUuid = failure.key().kind() == Reference.Kind.UUID;
    String cause =
        "%s searches for the %s %s, which matches no partition of this disk"
            .formatted(
                failure.file(), byUuid ? "UUID" : "label", Problem.shown(failure.key().value()));
    String remedy =
        Inventory.only(holders)
            .map(store -> change(byUuid ? store.uuid() : store.label(), store))
            .orElse("search for the partition that is meant, as table.json shows it");
    return Optional.of(new Problem(Problem.Kind.ROOT_MISSING, cause, remedy));
  }

  private static String change(String name, Store store) {
    return name.isEmpty()
        ? "give " + store.name() + " that name, since it has the files"
        : "change it to " + name + ", which is " + store.name();
  }
}
