package mbrfs.disk;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The sizes and times of some files, by which to tell later that a program wrote one. */
public final class Stamps {
  private final Map<Path, Map<String, Object>> taken = new HashMap<>();

  public Stamps(List<Path> files) throws IOException {
    for (Path file : files) {
      taken.put(file, status(file));
    }
  }

  /** Empty where there is no such file. */
  private static Map<String, Object> status(Path file) throws IOException {
    try {
      return Files.readAttributes(
          file, "unix:fileKey,isOther,size,lastModifiedTime,ctime,mode,uid,gid,nlink");
    } catch (FileSystemException e) {
      return Map.of();
    }
  }

  /** A device's times say nothing. */
  boolean includeDevice() {
    return taken.values().stream().anyMatch(status -> Objects.equals(status.get("isOther"), true));
  }

  /** Whether each is still at its path, and nothing suggests a write. */
  boolean hold() throws IOException {
    for (Map.Entry<Path, Map<String, Object>> file : taken.entrySet()) {
      Map<String, Object> then = file.getValue();
      Map<String, Object> now = status(file.getKey());
      // ctime gives away a writer that set the time back, unless chmod, chown or ln explains it.
      if (!same(then, now, "fileKey", "size", "lastModifiedTime")
          || (!same(then, now, "ctime") && same(then, now, "mode", "uid", "gid", "nlink"))) {
        return false;
      }
    }
    return true;
  }

  /** Whether one that is still at its path was written. Others can be read as they were. */
  public boolean showWrite() throws IOException {
    for (Map.Entry<Path, Map<String, Object>> file : taken.entrySet()) {
      Map<String, Object> then = file.getValue();
      Map<String, Object> now = status(file.getKey());
      if (same(then, now, "fileKey") && !same(then, now, "size", "lastModifiedTime")) {
        return true;
      }
    }
    return false;
  }

  private static boolean same(Map<String, Object> then, Map<String, Object> now, String... keys) {
    return Arrays.stream(keys).allMatch(key -> Objects.equals(now.get(key), then.get(key)));
  }
}
