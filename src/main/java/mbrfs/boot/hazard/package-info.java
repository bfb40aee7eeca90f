/** Watches first-stage code for what works in an emulator and fails on a real PC. */
@NullMarked
package mbrfs.boot.hazard;

import org.jspecify.annotations.NullMarked;
