/** The firmware: a class for each service, reached through small stubs in ROM. */
@NullMarked
package mbrfs.pc.bios;

import org.jspecify.annotations.NullMarked;
