package mbrfs.system;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows a grub.cfg to its kernels. Only tests of grubenv are decided. Otherwise every way is
 * taken, and what the ways disagree on is unknown afterwards. A kernel under a test is left out.
 */
final class GrubMenu {
  private static final int MAX_DEPTH = 64;
  private static final String ROOT = "root";
  private static final String FOLDER = "config_directory";

  private static final String DEFAULT = "default";
  private static final int MAX_FOLLOWED = 16;

  /** A menu entry or a submenu, which runs only once its file has ended. */
  private record Item(GrubScript.Block block, Location file, boolean sure) {}

  /** Where a command stands, and whether it surely runs. */
  private record Site(Location file, boolean sure, int depth) {
    Site deeper(Location other, boolean stillSure) {
      return new Site(other, sure && stillSure, depth + 1);
    }
  }

  /** One script or entry as it runs. */
  private final class Run {
    private Map<String, String> variables;
    private final boolean isDefault;
    private final List<Item> items = new ArrayList<>();
    private final List<BootFile> files = new ArrayList<>();
    private @Nullable Location config;
    private CommandLine commandLine = CommandLine.NONE;
    private boolean mayHaveInitrd;
    private boolean mayHaveLeft;

    Run(Map<String, String> variables, boolean isDefault) {
      this.variables = new HashMap<>(variables);
      this.isDefault = isDefault;
    }

    String get(String name) {
      return variables.getOrDefault(name, GrubDevices.UNKNOWN);
    }

    void set(String name, String value) {
      if (followed.contains(name)) {
        variables.put(name, mayHaveLeft || value.length() > 1024 ? GrubDevices.UNKNOWN : value);
      }
    }
  }

  private final Inventory inventory;
  private final GrubDevices devices;
  private final GrubSearches searches;
  private final Location menu;
  private final Consumer<BlsChoice> loaderChoices;

  /** A script's own variables count only if a search sets them, as grubenv may replace any. */
  private final Set<String> followed =
      new LinkedHashSet<>(List.of(ROOT, "prefix", FOLDER, DEFAULT));

  private final Map<String, Item> functions = new HashMap<>();
  private final List<BootEntry> entries = new ArrayList<>();

  private GrubMenu(
      Inventory inventory,
      GrubSearches searches,
      Location menu,
      Consumer<BlsChoice> loaderChoices) {
    this.loaderChoices = loaderChoices;
    this.searches = searches;
    followed.addAll(GrubEnv.CHOICES);
    this.inventory = inventory;
    this.devices = new GrubDevices(inventory);
    this.menu = menu;
  }

  static List<BootEntry> read(
      Inventory inventory,
      GrubSearches searches,
      Location file,
      Consumer<BlsChoice> loaderChoices) {
    GrubMenu grub = new GrubMenu(inventory, searches, file, loaderChoices);
    String device = grub.devices.nameOf(file.store());
    String folder = "(" + device + ")" + file.folder().path();
    Run run = grub.new Run(Map.of(ROOT, device, "prefix", folder, DEFAULT, "0"), true);
    GrubEnv.CHOICES.forEach(name -> run.set(name, ""));
    try {
      Site site = new Site(file, true, 0);
      grub.include(file, run, site);
      grub.finish(run, site);
      return grub.entries;
    } catch (IOException tooLong) {
      return List.of();
    }
  }

  private void include(Location file, Run run, Site site) throws IOException {
    Optional<List<GrubScript.Node>> script = file.text().flatMap(GrubScript::parse);
    if (script.isPresent()) {
      String outer = run.get(FOLDER);
      run.set(FOLDER, "(" + devices.nameOf(file.store()) + ")" + file.folder().path());
      execute(script.get(), run, site.deeper(file, true));
      run.set(FOLDER, outer);
    } else if (!file.isAbsent()) {
      forget(run);
    }
  }

  /** After commands that cannot be seen. */
  private static void forget(Run run) {
    run.variables.clear();
    run.mayHaveInitrd = true;
  }

  private void finish(Run run, Site site) throws IOException {
    if (run.config != null) {
      entries.add(
          new BootEntry(
              run.config, menu, run.isDefault, run.files, run.commandLine, run.mayHaveInitrd));
    }
    GrubDefault wanted = new GrubDefault(run.get(DEFAULT));
    int chosen =
        wanted.among(
            run.items.stream().map(item -> item.block().words()).toList(),
            (int) run.items.stream().takeWhile(Item::sure).count());
    for (int i = 0; i < run.items.size(); i++) {
      Item item = run.items.get(i);
      if (item.sure()) {
        Run entry = new Run(run.variables, run.isDefault && i == chosen);
        entry.set(DEFAULT, wanted.inSubmenu());
        Site inside = site.deeper(item.file(), true);
        execute(item.block().body(), entry, inside);
        finish(entry, inside);
      }
    }
  }

  private void execute(List<GrubScript.Node> nodes, Run run, Site site) throws IOException {
    if (site.depth() > MAX_DEPTH) {
      throw new IOException("the script calls itself");
    }
    for (GrubScript.Node node : nodes) {
      inventory.limits().script().spend(inventory.stores().size());
      if (node instanceof GrubScript.Command command) {
        command(expand(command.words(), run), run, site);
      } else if (node instanceof GrubScript.Choice choice) {
        List<List<GrubScript.Node>> ways =
            GrubEnv.decide(expand(choice.test(), run), devices)
                .map(
                    holds -> choice.ways().subList(holds ? 0 : 1, holds ? 1 : choice.ways().size()))
                .orElse(choice.ways());
        choose(ways, run, site.deeper(site.file(), false));
      } else if (node instanceof GrubScript.Block block) {
        Item item = new Item(block, site.file(), site.sure());
        if (block.words().get(0).equals("function")) {
          functions.put(block.words().get(block.words().size() - 1), item);
        } else {
          run.items.add(item);
        }
      }
    }
  }

  private void choose(List<List<GrubScript.Node>> ways, Run run, Site site) throws IOException {
    Map<String, String> before = run.variables;
    Map<String, String> agreed = null;
    for (List<GrubScript.Node> way : ways) {
      inventory.limits().script().spend(0);
      run.variables = new HashMap<>(before);
      execute(way, run, site);
      if (agreed != null) {
        run.variables.entrySet().retainAll(agreed.entrySet());
      }
      agreed = run.variables;
    }
  }

  private List<String> expand(List<String> words, Run run) throws IOException {
    List<String> expanded = new ArrayList<>();
    for (String word : words) {
      String result = word;
      for (String name : followed) {
        // Paid in advance, since replacing can multiply the length.
        long uses = result.chars().filter(c -> c == '$').count();
        inventory.limits().names().spend(result.length() + uses * run.get(name).length());
        if (uses == 0) {
          break;
        }
        result = result.replace("${" + name + "}", run.get(name));
      }
      expanded.add(result);
    }
    return expanded;
  }

  private void command(List<String> words, Run run, Site site) throws IOException {
    List<String> operands = words.subList(1, words.size());
    switch (words.get(0)) {
      case "set" -> operands.forEach(operand -> assign(operand, run));
      case "search", "search.fs_uuid", "search.fs_label", "search.file" ->
          devices.search(words).ifPresent(found -> follow(found, run));
      case "load_env" -> loadEnv(operands, run);
      case "blscfg" -> addLoaderEntries(operands, run, site);
      case "linux", "linux16", "linuxefi" -> kernel(operands, true, run, site);
      case "multiboot", "multiboot2" -> kernel(operands, false, run, site);
      case "initrd", "initrd16", "initrdefi" -> initrd(operands, run, site);
      case "source", "." -> source(operands, run, run, site);
      case "configfile" -> {
        Run inner = new Run(run.variables, false);
        source(operands, run, inner, site);
        finish(inner, site.deeper(site.file(), true));
      }
      case "unset", "read", "for", "probe", "regexp", "smbios" -> {
        for (String name : followed) {
          if (operands.stream().anyMatch(word -> word.matches("(.*[=:])?" + name))) {
            run.variables.remove(name);
          }
        }
      }
      case "eval" -> forget(run);
      case "return" -> run.mayHaveLeft = true;
      default -> other(words.get(0), run, site);
    }
  }

  /** They are read elsewhere, so the default among this script's own is unknown afterwards. */
  private void addLoaderEntries(List<String> operands, Run run, Site site) {
    if (operands.isEmpty() && run.isDefault && site.sure() && !run.mayHaveLeft) {
      loaderChoices.accept(new BlsChoice(run.get(DEFAULT), run.items.isEmpty()));
    }
    run.variables.remove(DEFAULT);
  }

  private void other(String name, Run run, Site site) throws IOException {
    Item function = functions.get(name);
    if (function != null) {
      boolean before = run.mayHaveLeft;
      Site inside = site.deeper(function.file(), function.sure());
      List<GrubScript.Node> body = function.block().body();
      choose(function.sure() ? List.of(body) : List.of(body, List.of()), run, inside);
      run.mayHaveLeft = before;
    } else if (name.startsWith("$")) {
      forget(run);
    } else {
      assign(name, run);
    }
  }

  private static void assign(String word, Run run) {
    int equals = word.indexOf('=');
    if (equals > 0) {
      run.set(word.substring(0, equals), word.substring(equals + 1));
    }
  }

  private void follow(GrubDevices.Assignment found, Run run) {
    if (followed.size() < MAX_FOLLOWED) {
      followed.add(found.variable());
    }
    run.set(found.variable(), found.value());
  }

  private void loadEnv(List<String> operands, Run run) {
    boolean isNamed = operands.size() == 2 && operands.get(0).matches("-f|--file");
    devices
        .locate(isNamed ? operands.get(1) : run.get("prefix") + "/grubenv", run.get(ROOT))
        .filter(file -> (operands.isEmpty() || isNamed) && !file.path().contains("$"))
        .flatMap(GrubEnv::read)
        .ifPresentOrElse(
            values -> values.forEach(run::set),
            () -> GrubEnv.CHOICES.forEach(run.variables::remove));
  }

  private void source(List<String> operands, Run caller, Run run, Site site) throws IOException {
    String path = operands.isEmpty() ? "" : operands.get(0);
    Optional<Location> file = devices.locate(path, run.get(ROOT));
    if (file.isPresent() && !file.get().path().contains("$")) {
      searches.reached(file.get());
      if (site.file().equals(menu) && !file.get().store().equals(menu.store())) {
        searches.handsOver(menu, file.get());
      }
      include(file.get(), run, site);
    } else {
      if (caller.isDefault && site.sure() && !caller.mayHaveLeft) {
        isLost(path, caller, site);
      }
      forget(run);
    }
  }

  /** Whether the file is to come from where a search found nothing, which is then noted. */
  private boolean isLost(String path, Run run, Site site) {
    Optional<Reference> key = devices.lost(GrubDevices.deviceOf(path, run.get(ROOT)));
    String rest = GrubDevices.withoutDevice(path);
    if (key.isPresent() && rest.startsWith("/")) {
      searches.add(new GrubSearches.Failure(menu, site.file(), key.get(), rest, run.isDefault));
    }
    return key.isPresent();
  }

  private void kernel(List<String> operands, boolean isLinux, Run run, Site site) {
    List<String> words = operands.stream().dropWhile(word -> word.startsWith("--")).toList();
    run.config = null;
    run.files.clear();
    if (words.isEmpty() || !site.sure() || run.mayHaveLeft) {
      return;
    }
    String path = words.get(0);
    String device = GrubDevices.deviceOf(path, run.get(ROOT));
    // A failed search leaves the root as it was. If the kernel is here, the entry is this disk's.
    boolean isLost = isLost(path, run, site);
    boolean isOurs =
        isLost
            ? menu.store().at(GrubDevices.withoutDevice(path)).isFile()
            : devices.store(device).isPresent() && !path.startsWith("$");
    if (!isLost) {
      searches.works(menu);
    }
    if (isOurs) {
      run.config = site.file();
      run.commandLine = new CommandLine(isLinux ? words.subList(1, words.size()) : List.of());
      add(BootFile.Kind.KERNEL, path, run, site);
    }
  }

  private void initrd(List<String> operands, Run run, Site site) {
    run.mayHaveInitrd = true;
    run.files.removeIf(file -> file.kind() == BootFile.Kind.INITRD);
    if (site.sure() && !run.mayHaveLeft) {
      operands.forEach(path -> add(BootFile.Kind.INITRD, path, run, site));
    }
  }

  private void add(BootFile.Kind kind, String path, Run run, Site site) {
    Optional<Location> place = devices.locate(path, run.get(ROOT));
    if (place.isEmpty()) {
      return;
    }
    List<Location> places = new ArrayList<>(List.of(place.get()));
    // An EFI program may have a script built in that sets another root before it reads this one.
    if (menu.path().startsWith("/EFI/") && place.get().store().equals(menu.store())) {
      inventory.where(Store::hasFiles).stream()
          .limit(16)
          .forEach(store -> places.add(store.at(place.get().path())));
    }
    BootFile.of(kind, site.file(), places).ifPresent(run.files::add);
  }
}
