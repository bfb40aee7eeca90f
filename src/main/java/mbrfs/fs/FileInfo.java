package mbrfs.fs;

import java.time.Instant;

/**
 * What a volume knows of a file.
 *
 * @param id the same for all names of one file, and below 2^48
 * @param size 0 for all but a {@link Kind#FILE}
 * @param permissions the nine bits for reading, writing and running
 */
public record FileInfo(
    Kind kind, long id, long size, int permissions, int links, Instant modified) {
  /** Devices, FIFOs and sockets count as empty files. */
  public enum Kind {
    FILE,
    FOLDER,
    LINK
  }
}
