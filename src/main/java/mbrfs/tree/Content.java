package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** The whole of a small file, made when it is asked for. */
interface Content {
  /** The same, as text. */
  interface Text {
    String get() throws IOException;
  }

  byte[] get() throws IOException;

  static Content of(Text text) {
    return () -> text.get().getBytes(StandardCharsets.UTF_8);
  }

  /** Serves a read from such bytes. */
  static void copy(byte[] bytes, long offset, ByteBuffer into) {
    copy(bytes, bytes.length, offset, into);
  }

  /** The same, for a file that has only the first {@code size} of them. */
  static void copy(byte[] bytes, long size, long offset, ByteBuffer into) {
    if (offset < size) {
      into.put(bytes, (int) offset, (int) Math.min(into.remaining(), size - offset));
    }
  }
}
