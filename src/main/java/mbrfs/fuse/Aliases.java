package mbrfs.fuse;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * When an open file is removed or renamed over, libfuse renames it to a name of its own, and
 * removes that at the last close. Until then fstat, fchmod and their like come with that name.
 */
final class Aliases {
  private static final Pattern FORM = Pattern.compile(".*/\\.fuse_hidden\\p{XDigit}{16}");

  private final Map<String, String> names = new ConcurrentHashMap<>();

  static boolean isAlias(String path) {
    return path.contains(".fuse_hidden") && FORM.matcher(path).matches();
  }

  void add(String alias, String path) {
    names.put(alias, name(path));
  }

  void remove(String path) {
    names.remove(path);
  }

  /** The name in the tree for one of libfuse's paths. */
  String name(String path) {
    String name = names.get(path);
    return name != null ? name : RawNames.unescape(path).substring(1);
  }
}
