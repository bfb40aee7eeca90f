/**
 * The system on a disk: what its loaders' configurations and its fstab name, and if that is there.
 */
@NullMarked
package mbrfs.system;

import org.jspecify.annotations.NullMarked;
