/** A disk's partitions: the EBR chain, the GPT, edits and sfdisk scripts. */
@NullMarked
package mbrfs.table;

import org.jspecify.annotations.NullMarked;
