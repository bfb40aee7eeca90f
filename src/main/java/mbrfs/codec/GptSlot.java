package mbrfs.codec;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;

/** The bytes of one GPT entry. A change to a field leaves all others exactly as they are. */
public record GptSlot(Bytes bytes) {
  /** In UTF-16 units. */
  public static final int NAME_LENGTH = 36;

  private static final int NAME_OFFSET = 56;

  public static GptSlot empty(int size) {
    return new GptSlot(Bytes.of(new byte[size]));
  }

  public boolean isUsed() {
    return GptEntry.isUsed(bytes);
  }

  public GptEntry entry() {
    return GptEntry.decode(bytes);
  }

  /** With its blanks and control characters, unlike the name of the {@link #entry}. */
  public String exactName() {
    String field = new String(bytes.toArray(), NAME_OFFSET, 2 * NAME_LENGTH, UTF_16LE);
    return field.contains("\0") ? field.substring(0, field.indexOf('\0')) : field;
  }

  public GptSlot withType(String guid) {
    return with(slot -> slot.put(0, Guid.encode(guid)));
  }

  public GptSlot withGuid(String guid) {
    return with(slot -> slot.put(16, Guid.encode(guid)));
  }

  public GptSlot withRange(long first, long sectors) {
    return with(slot -> slot.putLong(32, first).putLong(40, first + sectors - 1));
  }

  public GptSlot withAttributes(long attributes) {
    return with(slot -> slot.putLong(48, attributes));
  }

  /** The name has to fit. */
  public GptSlot withName(String name) {
    byte[] field = Arrays.copyOf(name.getBytes(UTF_16LE), 2 * NAME_LENGTH);
    return name.equals(exactName()) ? this : with(slot -> slot.put(NAME_OFFSET, field));
  }

  private GptSlot with(Consumer<ByteBuffer> change) {
    byte[] changed = bytes.toArray();
    change.accept(ByteBuffer.wrap(changed).order(ByteOrder.LITTLE_ENDIAN));
    return new GptSlot(Bytes.of(changed));
  }
}
