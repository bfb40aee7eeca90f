/** The tree served through jnr-fuse, and mounting and unmounting. */
@NullMarked
package mbrfs.fuse;

import org.jspecify.annotations.NullMarked;
