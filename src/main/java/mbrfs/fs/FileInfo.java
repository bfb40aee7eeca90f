package mbrfs.fs;

import java.time.Instant;

/**
 * What a volume knows of a file.
 *
 * @param id the same for all names of one file, and below 2^48
 * @param size 0 for all but a {@link Kind#FILE}
 * @param permissions the nine bits for reading, writing and running
 * @param dataBytes about the size less the holes, and 0 only for an empty file
 */
public record FileInfo(
    Kind kind, long id, long size, int permissions, int links, Instant modified, long dataBytes) {
  /** For a file that has no holes. */
  public FileInfo(Kind kind, long id, long size, int permissions, int links, Instant modified) {
    this(kind, id, size, permissions, links, modified, size);
  }

  /** Devices, FIFOs and sockets count as empty files. */
  public enum Kind {
    FILE,
    FOLDER,
    LINK
  }
}
