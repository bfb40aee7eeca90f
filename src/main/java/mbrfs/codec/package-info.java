/** On-disk structures as immutable records. No I/O. */
@NullMarked
package mbrfs.codec;

import org.jspecify.annotations.NullMarked;
