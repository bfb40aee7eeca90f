package mbrfs.tree;

import mbrfs.table.Extent;

/**
 * The sectors that a partition file stands for.
 *
 * @param holdsOthers whether it is an extended partition or a GPT's protective entry
 */
record Range(Extent extent, boolean holdsOthers) {}
