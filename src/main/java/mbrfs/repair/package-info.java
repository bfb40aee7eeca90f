/** Rehearses the remedies of findings, and keeps those that are safe. */
@NullMarked
package mbrfs.repair;

import org.jspecify.annotations.NullMarked;
