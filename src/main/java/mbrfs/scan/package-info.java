/** Finds lost partitions, and proposes a table that has them. */
@NullMarked
package mbrfs.scan;

import org.jspecify.annotations.NullMarked;
