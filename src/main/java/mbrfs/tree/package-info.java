/** The files: their names, their contents, and what a write to each means. */
@NullMarked
package mbrfs.tree;

import org.jspecify.annotations.NullMarked;
