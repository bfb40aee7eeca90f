package mbrfs.tree;

import java.time.Instant;

/** What {@code stat} says of a name. */
public record Attributes(boolean isDirectory, boolean isWritable, long size, Instant modified) {
  public Attributes withSize(long bytes) {
    return new Attributes(isDirectory, isWritable, bytes, modified);
  }
}
