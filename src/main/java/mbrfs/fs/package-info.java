/** What a range of a disk holds, and the files in it. */
@NullMarked
package mbrfs.fs;

import org.jspecify.annotations.NullMarked;
