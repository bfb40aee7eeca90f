package mbrfs.system;

import java.util.List;

/**
 * A reference that will not lead to its partition.
 *
 * @param point the mount point, or empty for {@code root=}
 * @param meant the partitions that could serve
 * @param hasInitrd whether there will be something to look for a UUID or a label
 */
record Miss(
    Location file,
    String point,
    Reference reference,
    Why why,
    List<Store> meant,
    boolean hasInitrd) {
  enum Why {
    NOTHING,
    SWAP,
    NO_INITRD
  }
}
