package mbrfs.x86;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes the code that gets and puts a number in the array of a page, once it is known to lie
 * within it. That goes through Unsafe: the JVM's quick compiler keeps all of a VarHandle's checks,
 * with which unpacking a file takes 40% longer.
 */
final class PageCode {
  static final String UNSAFE_CLASS = "sun/misc/Unsafe";

  /** Null on a JVM that forbids it, and where the host's bytes are in another order. */
  static final @Nullable Object UNSAFE = findUnsafe();

  private static final int FIRST_BYTE = UNSAFE == null ? 0 : firstByte(UNSAFE);

  private PageCode() {}

  private static @Nullable Object findUnsafe() {
    try {
      Class<?> type = Class.forName(Type.getObjectType(UNSAFE_CLASS).getClassName());
      Field field = type.getDeclaredField("theUnsafe");
      field.setAccessible(true);
      Object unsafe = field.get(null);
      Object one =
          type.getMethod("getInt", Object.class, long.class)
              .invoke(unsafe, new byte[] {1, 0, 0, 0}, (long) firstByte(unsafe));
      return one.equals(1) ? unsafe : null;
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }

  private static int firstByte(Object unsafe) {
    try {
      return unsafe.getClass().getField("ARRAY_BYTE_BASE_OFFSET").getInt(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  static void loadUnsafe(Bytecode code) {
    String owner = Type.getInternalName(PageCode.class);
    code.method.visitFieldInsn(
        Opcodes.GETSTATIC, owner, "UNSAFE", Type.getDescriptor(Object.class));
    code.method.visitTypeInsn(Opcodes.CHECKCAST, UNSAFE_CLASS);
  }

  /** The page and the address are in these variables. */
  static Bytecode get(Bytecode code, int page, int address, int size) {
    locate(code, page, address);
    call(code, "get", size, "(Ljava/lang/Object;J)%");
    return code.and(size == 1 ? 0xff : -1);
  }

  /** Takes the value from the stack. */
  static void put(Bytecode code, int page, int address, int size) {
    locate(code.store(Bytecode.STORED), page, address).load(Bytecode.STORED);
    call(code, "put", size, "(Ljava/lang/Object;J%)V");
  }

  private static Bytecode locate(Bytecode code, int page, int address) {
    code.object(Bytecode.UNSAFE).object(page).load(address).and(Page.MASK);
    return code.with(Opcodes.IADD, FIRST_BYTE).op(Opcodes.I2L);
  }

  private static void call(Bytecode code, String verb, int size, String descriptor) {
    String type = size == 1 ? "Byte" : size == 2 ? "Char" : "Int";
    code.method.visitMethodInsn(
        Opcodes.INVOKEVIRTUAL,
        UNSAFE_CLASS,
        verb + type,
        descriptor.replace('%', type.charAt(0)),
        false);
  }
}
