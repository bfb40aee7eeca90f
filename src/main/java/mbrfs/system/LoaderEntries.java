package mbrfs.system;

import static mbrfs.system.Setting.values;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import mbrfs.system.LoaderDefault.Entry;

/** The files in loader/entries, which systemd-boot and GRUB's {@code blscfg} read. */
final class LoaderEntries {
  private static final int MAX_FILES = 32;

  private LoaderEntries() {}

  /** {@code base} is the folder that has {@code loader} in it. */
  static List<BootEntry> read(Location base, Set<BlsChoice> ofGrub) {
    Location menu = base.resolve("loader/entries");
    List<Entry> entries = new ArrayList<>();
    for (Location file : menu.children()) {
      if (file.name().toLowerCase(Locale.ROOT).endsWith(".conf") && !file.name().startsWith(".")) {
        file.text().ifPresent(text -> entries.add(new Entry(file, Setting.allIn(text))));
      }
    }
    Optional<Entry> chosen =
        ofGrub.size() == 1 && base.resolve("loader/loader.conf").isAbsent()
            ? ofGrub.iterator().next().among(entries)
            : LoaderDefault.among(entries, base);
    return entries.stream()
        .map(entry -> entry(base, entry, chosen.equals(Optional.of(entry))))
        .toList();
  }

  private static BootEntry entry(Location base, Entry entry, boolean isDefault) {
    Location file = entry.file();
    List<Setting> settings = entry.settings();
    List<String> kernels = values(settings, "linux");
    List<String> initrds = values(settings, "initrd");
    CommandLine options = CommandLine.parse(String.join(" ", values(settings, "options")));
    List<BootFile> files = new ArrayList<>();
    Stream.of(kernels, values(settings, "efi"), values(settings, "uki"))
        .filter(paths -> !paths.isEmpty())
        .forEach(
            paths -> add(BootFile.Kind.KERNEL, paths.get(paths.size() - 1), base, file, files));
    Stream.concat(initrds.stream(), options.values("initrd").stream())
        .flatMap(line -> Stream.of(line.split("\\s+", -1)))
        .limit(MAX_FILES)
        .forEach(path -> add(BootFile.Kind.INITRD, path, base, file, files));
    // Any other program than a plain kernel may bring its own.
    boolean mayHaveInitrd = !initrds.isEmpty() || kernels.isEmpty();
    return new BootEntry(file, file.folder(), isDefault, files, options, mayHaveInitrd);
  }

  /** Where /boot is no partition, some systems count from it and others from the root. */
  private static void add(
      BootFile.Kind kind, String path, Location base, Location file, List<BootFile> files) {
    String relative = path.replace('\\', '/').replaceFirst("^/+", "");
    if (!relative.isEmpty()) {
      BootFile.of(kind, file, List.of(base.store().at(relative), base.resolve(relative)))
          .ifPresent(files::add);
    }
  }
}
