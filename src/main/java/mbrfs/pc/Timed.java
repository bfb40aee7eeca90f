package mbrfs.pc;

/** A device that acts of its own accord. Only such a one is given an interrupt line. */
interface Timed {
  /** When it next acts, if the guest does nothing until then, or {@link Clock#NEVER}. */
  long nextEvent();

  /** Does what has become due. */
  void advance(long now);
}
