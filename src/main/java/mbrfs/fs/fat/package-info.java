/** FAT12, FAT16 and FAT32, read and written. */
@NullMarked
package mbrfs.fs.fat;

import org.jspecify.annotations.NullMarked;
