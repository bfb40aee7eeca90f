/** Disks that are wrapped in a virtual machine's format, or compressed. */
@NullMarked
package mbrfs.container;

import org.jspecify.annotations.NullMarked;
