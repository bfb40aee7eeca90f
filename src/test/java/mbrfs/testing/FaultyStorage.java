package mbrfs.testing;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import mbrfs.disk.Storage;

/** An image in memory whose writes and reads can be made to fail. */
public final class FaultyStorage implements Storage {
  private final MemoryDisk disk;
  private volatile int writesLeft = Integer.MAX_VALUE;
  private volatile boolean recovers;
  private volatile Exception readFailure;
  private volatile Error writeError;

  public FaultyStorage(byte[] bytes) {
    disk = new MemoryDisk(bytes);
  }

  /** After that many more, every write fails, as if the process had died. */
  public void dieAfterWrites(int count) {
    writesLeft = count;
  }

  /** After that many more, one write fails. */
  public void failOneWriteAfter(int count) {
    writesLeft = count;
    recovers = true;
  }

  /** After that many more, one write throws this. */
  public void failOneWriteAfter(int count, Error error) {
    failOneWriteAfter(count);
    writeError = error;
  }

  /** Null ends the failures. */
  public void failReads(Exception failure) {
    readFailure = failure;
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    Exception failure = readFailure;
    if (failure instanceof IOException checked) {
      throw checked;
    }
    if (failure instanceof RuntimeException unchecked) {
      throw unchecked;
    }
    disk.read(offset, into);
  }

  @Override
  public synchronized void write(long offset, ByteBuffer from) throws IOException {
    if (writesLeft == 0) {
      writesLeft = recovers ? Integer.MAX_VALUE : 0;
      if (writeError != null) {
        throw writeError;
      }
      throw new IOException("Input/output error");
    }
    writesLeft--;
    disk.write(offset, from);
  }

  @Override
  public long size() {
    return disk.size();
  }

  @Override
  public int sectorSize() {
    return disk.sectorSize();
  }

  @Override
  public Path path() {
    return Path.of("/memory");
  }

  @Override
  public boolean isWritable() {
    return true;
  }

  @Override
  public Instant modified() {
    return Instant.EPOCH;
  }

  @Override
  public void sync() {}

  @Override
  public void requireNotReplaced() {}

  @Override
  public void requireWritable() {}
}
