package mbrfs.tree;

import java.nio.file.Path;

/** Where the log and saved temporary files go. It may not exist, nor be writable. */
public final class StateFolder {
  private StateFolder() {}

  public static Path path() {
    String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    String state = System.getenv().getOrDefault("XDG_STATE_HOME", "");
    return Path.of(state.startsWith("/") ? state : home + "/.local/state", "mbrfs");
  }
}
