package mbrfs.system;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** syslinux.cfg and extlinux.conf, the latter also as U-Boot reads it. */
final class SyslinuxMenu {
  private static final int MAX_DEPTH = 16;

  /** Syslinux tries these on a name that it does not find. */
  private static final List<String> ENDINGS = List.of("", ".c32", ".com", ".bin", ".bs", ".0");

  private record Line(Location file, String value) {}

  /** A label, or what stands before the first. */
  private record Label(String name, Map<String, Line> lines) {}

  private final Location menu;
  private final Budget budget;
  private final Label global = new Label("", new HashMap<>());
  private final List<Label> labels = new ArrayList<>();
  private Label current = global;
  private @Nullable Label marked;

  private SyslinuxMenu(Location menu, Budget budget) {
    this.menu = menu;
    this.budget = budget;
  }

  static List<BootEntry> read(Inventory inventory, Location file) {
    SyslinuxMenu syslinux = new SyslinuxMenu(file, inventory.limits().script());
    try {
      syslinux.include(file, 0);
      return syslinux.entries();
    } catch (IOException unreadable) {
      return List.of();
    }
  }

  private void include(Location file, int depth) throws IOException {
    if (file.isAbsent() && !file.path().contains("$")) {
      return;
    }
    Optional<String> text = depth < MAX_DEPTH ? file.text() : Optional.empty();
    boolean inHelp = false;
    for (Setting setting : Setting.allIn(text.orElseThrow(() -> new IOException("unreadable")))) {
      budget.spend(0);
      if (inHelp || setting.key().equals("text")) {
        inHelp = !setting.key().equals("endtext");
      } else {
        take(setting, file, depth);
      }
    }
  }

  private void take(Setting setting, Location file, int depth) throws IOException {
    Line line = new Line(file, setting.value());
    switch (setting.key()) {
      case "label" -> {
        current = new Label(setting.value(), new HashMap<>());
        labels.add(current);
      }
      case "kernel", "linux" -> current.lines().put("kernel", line);
      case "com32", "config", "localboot" -> current.lines().remove("kernel");
      case "append", "initrd" -> current.lines().put(setting.key(), line);
      case "default" -> global.lines().put("default", line);
      case "include" -> include(resolve(setting.firstWord()), depth + 1);
      case "menu" -> {
        Setting inner = Setting.of(setting.value());
        if (inner.key().equals("include")) {
          include(resolve(inner.firstWord()), depth + 1);
        } else if (inner.key().equals("default")) {
          marked = current;
        }
      }
      default -> {}
    }
  }

  /** Also in an included file, paths start at the folder of the first. */
  private Location resolve(String path) {
    return menu.folder().resolve(path.replace('\\', '/'));
  }

  private List<BootEntry> entries() throws IOException {
    Line chosen = global.lines().get("default");
    List<BootEntry> entries = new ArrayList<>();
    if (labels.isEmpty() && chosen != null) {
      entry(new Label("", Map.of("kernel", chosen)), true).ifPresent(entries::add);
    }
    for (Label label : labels) {
      boolean isNamed = chosen != null && chosen.value().equals(label.name());
      boolean isOnly = labels.size() == 1;
      boolean isMarked = marked != null && marked.name().equals(label.name());
      entry(label, isOnly || (marked == null ? isNamed : isMarked)).ifPresent(entries::add);
    }
    return entries;
  }

  private Optional<BootEntry> entry(Label label, boolean isDefault) throws IOException {
    Line kernel = label.lines().get("kernel");
    if (kernel == null) {
      return Optional.empty();
    }
    String[] words = kernel.value().split("\\s+", 2);
    // U-Boot names a part of a FIT image behind a "#".
    String name = words[0].split("#", 2)[0];
    // A module is sought along a path, and its arguments are its own.
    if (name.isEmpty() || name.toLowerCase(Locale.ROOT).endsWith(".c32")) {
      return Optional.empty();
    }
    Line append = label.lines().getOrDefault("append", global.lines().get("append"));
    String arguments =
        (append == null ? "" : append.value()) + " " + (words.length > 1 ? words[1] : "");
    budget.spend(arguments.length());
    CommandLine commandLine = CommandLine.parse(arguments);
    Location config = append == null ? kernel.file() : append.file();
    List<BootFile> files = new ArrayList<>();
    List<Location> places = ENDINGS.stream().map(ending -> resolve(name + ending)).toList();
    BootFile.of(BootFile.Kind.KERNEL, kernel.file(), places).ifPresent(files::add);
    Line initrd = label.lines().get("initrd");
    List<String> appended = commandLine.values("initrd");
    if (initrd == null && !appended.isEmpty()) {
      initrd = new Line(config, appended.get(appended.size() - 1));
    }
    if (initrd != null) {
      addInitrds(initrd, files);
    }
    boolean mayHaveInitrd = initrd != null || global.lines().containsKey("initrd");
    return Optional.of(new BootEntry(config, menu, isDefault, files, commandLine, mayHaveInitrd));
  }

  private void addInitrds(Line line, List<BootFile> files) throws IOException {
    for (String path : line.value().split("\\s+", 2)[0].split(",", -1)) {
      budget.spend(0);
      // On ARM, initrd= may give an address and a size.
      if (path.startsWith("0x")) {
        return;
      }
      if (!path.isEmpty() && !path.contains("#") && !path.contains("@")) {
        BootFile.of(BootFile.Kind.INITRD, line.file(), List.of(resolve(path)))
            .ifPresent(files::add);
      }
    }
  }
}
