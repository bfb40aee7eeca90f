package mbrfs.x86;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/** The loaded class of a region. A later run that makes the same one finds it already compiled. */
final class RegionClass {
  private static final int MOST_KEPT = 64;

  /** By their class files, the one that was used longest ago first. */
  private static final Map<ByteBuffer, RegionClass> KEPT = new LinkedHashMap<>(16, 0.75f, true);

  /** After so many calls the JVM compiles a method. */
  private static final int CALLS_TO_COMPILE = 260;

  /** About how many ops run while it compiles one byte. */
  private static final int OPS_PER_BYTE = 100;

  private final Constructor<?> constructor;
  private final int size;
  private int waited;

  private RegionClass(byte[] file) throws ReflectiveOperationException {
    Class<?> type = MethodHandles.lookup().defineHiddenClass(file, true).lookupClass();
    constructor = type.getDeclaredConstructor();
    size = file.length;
  }

  static synchronized RegionClass of(byte[] file) {
    RegionClass type = KEPT.get(ByteBuffer.wrap(file));
    try {
      type = type != null ? type : new RegionClass(file);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    KEPT.put(ByteBuffer.wrap(file), type);
    if (KEPT.size() > MOST_KEPT) {
      KEPT.remove(KEPT.keySet().iterator().next());
    }
    return type;
  }

  RegionBody newBody() {
    try {
      return (RegionBody) constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Whether so many ops should still run in its place. The JVM's interpreter is slower than they
   * are, so the method is first called for nothing, until the JVM starts to compile it.
   */
  boolean isAwaited(Cpu cpu, RegionBody body, int ops) {
    if (waited >= size * OPS_PER_BYTE) {
      return false;
    }
    for (int call = 0; waited == 0 && call < CALLS_TO_COMPILE; call++) {
      body.run(cpu, new Op[0], -1);
    }
    waited += ops;
    return true;
  }
}
