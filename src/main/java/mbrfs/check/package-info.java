/** What a disk at rest holds, and what is wrong with it. */
@NullMarked
package mbrfs.check;

import org.jspecify.annotations.NullMarked;
