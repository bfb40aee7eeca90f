/** One run of a disk's boot code: its options, stages and report. */
@NullMarked
package mbrfs.boot;

import org.jspecify.annotations.NullMarked;
