package mbrfs.container;

/** Hears how far an unpacking has come. */
public interface Meter extends AutoCloseable {
  /** For a total that is not known beforehand. */
  long UNKNOWN = -1;

  /** Makes a meter for each unpacking. */
  interface Factory {
    Meter start(String name, long total);
  }

  void reached(long bytes);

  @Override
  void close();
}
