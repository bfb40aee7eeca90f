/** The commands. */
@NullMarked
package mbrfs.cli;

import org.jspecify.annotations.NullMarked;
