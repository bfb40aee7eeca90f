/** ext2, ext3 and ext4, read only. */
@NullMarked
package mbrfs.fs.ext;

import org.jspecify.annotations.NullMarked;
