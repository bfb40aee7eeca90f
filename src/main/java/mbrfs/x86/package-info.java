/** The processor. It knows memory and ports, and nothing of disks or the BIOS. */
@NullMarked
package mbrfs.x86;

import org.jspecify.annotations.NullMarked;
