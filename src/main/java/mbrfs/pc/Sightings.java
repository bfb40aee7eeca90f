package mbrfs.pc;

import org.jspecify.annotations.Nullable;

/** What a stretch of the guest's code had to do with the world outside its registers and memory. */
final class Sightings {
  /** When the first of the things that it read changes. */
  long nextChange = Clock.NEVER;

  /** The same without the parts that change all the time. */
  long steadyUntil = Clock.NEVER;

  boolean ticksRead;
  boolean printed;

  /** Whether it did what cannot be taken back. */
  boolean eventful;

  /** Whether an interrupt handler of its own read the keyboard's data port. */
  boolean scanCodeRead;

  /** Where it looked for a key and found none. */
  Typist.@Nullable Channel keyMissed;

  /** How often it looked at a clock or for a key. Clearing leaves this alone. */
  long looks;

  void reading(long change, long steady) {
    nextChange = Math.min(nextChange, change);
    steadyUntil = Math.min(steadyUntil, steady);
    looks++;
  }

  boolean keepsTime() {
    return ticksRead || nextChange != Clock.NEVER;
  }

  /** Printing for ever is no rest, unless it is a prompt for a key. */
  boolean printsOnly() {
    return printed && keyMissed == null && !keepsTime();
  }

  void add(Sightings other) {
    nextChange = Math.min(nextChange, other.nextChange);
    ticksRead |= other.ticksRead;
    printed |= other.printed;
    keyMissed = other.keyMissed == null ? keyMissed : other.keyMissed;
  }

  void clear() {
    nextChange = Clock.NEVER;
    steadyUntil = Clock.NEVER;
    ticksRead = false;
    printed = false;
    eventful = false;
    keyMissed = null;
  }
}
