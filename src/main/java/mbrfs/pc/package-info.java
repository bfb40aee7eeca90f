/** The machine around the processor: its devices, and time that passes without waiting. */
@NullMarked
package mbrfs.pc;

import org.jspecify.annotations.NullMarked;
