/** Positional reads and writes: an image, a range of one, a throw-away overlay. */
@NullMarked
package mbrfs.disk;

import org.jspecify.annotations.NullMarked;
