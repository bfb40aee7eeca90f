package mbrfs.pc;

/** Something on the I/O bus, a byte wide. */
interface Device {
  int read(int port);

  void write(int port, int value);
}
