package mbrfs.tree;

import java.time.Instant;

/** What {@code stat} says of a name. */
public record Attributes(boolean isDirectory, boolean isWritable, long size, Instant modified) {}
