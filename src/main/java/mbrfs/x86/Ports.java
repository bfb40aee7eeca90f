package mbrfs.x86;

/** The I/O bus. Sizes are 1, 2 or 4 bytes. */
public interface Ports {
  int in(int port, int size);

  void out(int port, int size, int value);

  /** Whether a write to the port needs no permission at this moment, whatever the ring. */
  default boolean isExempt(int port) {
    return false;
  }

  /** What RDTSC reads. It comes from outside because the machine keeps the time. */
  long timeStamp();
}
