package mbrfs.system;

import java.util.Optional;

/**
 * A reference that will not lead to its partition.
 *
 * @param point the mount point, or empty for {@code root=}
 * @param meant the partition that it should name, where the files show one
 * @param numberFits whether only the disk's id in it may be wrong
 * @param hasInitrd whether there will be something to look for a UUID or a label
 */
record Miss(
    Location file,
    String point,
    Reference reference,
    Why why,
    Optional<Store> meant,
    boolean numberFits,
    boolean hasInitrd) {
  enum Why {
    NOTHING,
    /** It fits nothing here, but may be another disk's. */
    ELSEWHERE,
    SWAP,
    NO_INITRD,
    NO_SYSTEM,
    NO_BOOT_FILES,
    OTHER_TYPE,
    /** The line for / names another partition than the one that it is in. */
    NOT_OWN,
    IS_ROOT,
    /** Another partition has the type that this one lacks. */
    UNFORMATTED,
    /** The system may format it when it first starts. */
    NOT_YET_FORMATTED,
    SPELLING;

    boolean mayBeIntended() {
      return this == ELSEWHERE || this == NOT_YET_FORMATTED;
    }
  }
}
