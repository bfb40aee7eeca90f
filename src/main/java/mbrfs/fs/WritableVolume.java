package mbrfs.fs;

import java.io.IOException;
import java.time.Instant;
import java.util.List;

/**
 * A volume whose files can be changed. Each change is on the disk when it returns, and one that
 * throws has changed nothing. Call {@link #refresh} first if the boot sector is not as it was left.
 */
public interface WritableVolume extends Volume {
  @Override
  WritableFile open(List<String> path) throws IOException;

  /** Throws where the volume is too damaged to be written. */
  void requireSound() throws IOException;

  void createFile(List<String> path) throws IOException;

  void createFolder(List<String> path) throws IOException;

  /** Removes a file or an empty folder. A file that is open lives on until it is closed. */
  void remove(List<String> path) throws IOException;

  /** As {@code rename(2)}, so it replaces a file or an empty folder. */
  void rename(List<String> from, List<String> to) throws IOException;

  void setModified(List<String> path, Instant time) throws IOException;

  /** Sets the mark that {@link FileInfo#permissions} shows. Nothing here enforces it. */
  void setReadOnly(List<String> path, boolean readOnly) throws IOException;
}
