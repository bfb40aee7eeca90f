package mbrfs.fs.fat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.function.Consumer;
import mbrfs.codec.Bytes;
import mbrfs.fs.FileInfo;

/**
 * The 32 bytes in a folder that describe a file.
 *
 * @param wide whether cluster numbers have an upper half; on FAT16, OS/2 keeps other things there
 */
record Entry(Bytes bytes, boolean wide) {
  static final int BYTES = 32;
  static final int ATTRIBUTES = 11;

  private static final int CASE = 12;
  private static final int CREATED = 14;
  private static final int ACCESSED = 18;
  private static final int CLUSTER_HIGH = 20;
  private static final int MODIFIED = 22;
  private static final int CLUSTER = 26;
  private static final int SIZE = 28;

  private static final int READ_ONLY = 0x01;
  private static final int LABEL = 0x08;
  private static final int FOLDER = 0x10;
  private static final int ARCHIVE = 0x20;

  /** An empty one, as yet without a name. */
  static Entry create(boolean folder, boolean wide) {
    int now = Timestamps.encode(Instant.now());
    return new Entry(Bytes.of(new byte[BYTES]), wide)
        .with(
            raw ->
                raw.put(ATTRIBUTES, (byte) (folder ? FOLDER : ARCHIVE))
                    .putInt(CREATED, now)
                    .putShort(ACCESSED, (short) (now >>> Short.SIZE))
                    .putInt(MODIFIED, now));
  }

  ShortName name() {
    return new ShortName(bytes.slice(0, ShortName.BYTES), bytes.u8(CASE));
  }

  boolean isLabel() {
    return (bytes.u8(ATTRIBUTES) & LABEL) != 0;
  }

  boolean isFolder() {
    return (bytes.u8(ATTRIBUTES) & FOLDER) != 0;
  }

  int cluster() {
    return (wide ? bytes.u16(CLUSTER_HIGH) << Short.SIZE : 0) | bytes.u16(CLUSTER);
  }

  long size() {
    return isFolder() ? 0 : bytes.u32(SIZE);
  }

  /** Whether it is another's state at a later time, and not a new file under the same name. */
  boolean continues(Entry earlier) {
    return !isFolder()
        && cluster() == earlier.cluster()
        && bytes.u32(CREATED) == earlier.bytes.u32(CREATED);
  }

  /** Windows marks folders read-only for other reasons, so there it does not count. */
  FileInfo info(long id) {
    Instant modified = Timestamps.decode((int) bytes.u32(MODIFIED));
    boolean readOnly = (bytes.u8(ATTRIBUTES) & READ_ONLY) != 0;
    return isFolder()
        ? new FileInfo(FileInfo.Kind.FOLDER, id, 0, 0755, 1, modified)
        : new FileInfo(FileInfo.Kind.FILE, id, size(), readOnly ? 0444 : 0644, 1, modified);
  }

  Entry withName(ShortName name) {
    return with(raw -> raw.put(0, name.bytes().toArray()).put(CASE, (byte) name.caseFlags()));
  }

  Entry withCluster(int cluster) {
    short high = (short) (wide ? cluster >>> Short.SIZE : bytes.u16(CLUSTER_HIGH));
    return with(raw -> raw.putShort(CLUSTER, (short) cluster).putShort(CLUSTER_HIGH, high));
  }

  /** As a write leaves it. */
  Entry withContent(int cluster, long size) {
    byte attributes = (byte) (bytes.u8(ATTRIBUTES) | ARCHIVE);
    return withCluster(cluster)
        .withModified(Instant.now())
        .with(raw -> raw.putInt(SIZE, (int) size).put(ATTRIBUTES, attributes));
  }

  Entry withModified(Instant time) {
    return with(raw -> raw.putInt(MODIFIED, Timestamps.encode(time)));
  }

  Entry withReadOnly(boolean readOnly) {
    int others = bytes.u8(ATTRIBUTES) & ~READ_ONLY;
    return with(raw -> raw.put(ATTRIBUTES, (byte) (others | (readOnly ? READ_ONLY : 0))));
  }

  private Entry with(Consumer<ByteBuffer> change) {
    byte[] raw = bytes.toArray();
    change.accept(ByteBuffer.wrap(raw).order(ByteOrder.LITTLE_ENDIAN));
    return new Entry(Bytes.of(raw), wide);
  }
}
