package mbrfs.x86;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A part of the machine whose fields a {@link Snapshot} keeps, so that none can be forgotten: the
 * value of each that is not final, and the content of final arrays, deques and other such parts. A
 * cache, or a record for the report, opts out by being {@code transient}.
 */
public interface Stateful {
  /** Marks a field that is put back, but that two like states may differ in, such as a time. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.FIELD)
  @interface Incidental {}

  /** The fields have been put back: whatever was derived from them is out of date. */
  default void restored() {}
}
