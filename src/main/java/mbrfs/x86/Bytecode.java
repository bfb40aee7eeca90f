package mbrfs.x86;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The method of a region while it is written: its variables, and the JVM's instructions. */
final class Bytecode {
  /** The parameters of {@link RegionBody#run}. */
  static final int BODY = 0;

  static final int CPU = 1;
  static final int OPS = 2;
  static final int ENTRY = 3;

  /** Memory's tables of pages. */
  static final int READABLE = 4;

  static final int WRITABLE = 5;

  static final int UNSAFE = 6;

  /** The pages that the present instruction reads and writes. */
  static final int SOURCE_PAGE = 7;

  static final int TARGET_PAGE = 8;

  /** These are numbers, which hold nothing from one block to the next. */
  static final int SOURCE = 9;

  static final int TARGET = 10;
  static final int STORED = 11;
  static final int A = 12;
  static final int B = 13;
  static final int RESULT = 14;
  static final int CARRY = 15;
  static final int X = 16;
  static final int Y = 17;

  /** For each register, the address of its window, and then the page. */
  static final int WINDOWS = 18;

  static final int WINDOW_PAGES = WINDOWS + Reg.COUNT;

  private static final int VARIABLES = WINDOW_PAGES + Reg.COUNT;
  private static final String BODY_CLASS = Type.getInternalName(RegionBody.class);
  private static final int DEEPEST_STACK = 8;

  final MethodVisitor method;

  /** Returns. */
  final Label leaving = new Label();

  Bytecode(MethodVisitor method) {
    this.method = method;
  }

  /** Gives each variable its value, so that they have the same types at every label. */
  void begin(String className) {
    for (int table : List.of(READABLE, WRITABLE)) {
      field("memory", Memory.class);
      method.visitFieldInsn(
          Opcodes.GETFIELD,
          Type.getInternalName(Memory.class),
          table == READABLE ? "readable" : "writable",
          Type.getDescriptor(byte[][].class));
      keep(table);
    }
    PageCode.loadUnsafe(this);
    keep(UNSAFE);
    for (int variable = SOURCE; variable < WINDOW_PAGES; variable++) {
      push(0).store(variable);
    }
    for (int variable = WINDOW_PAGES; variable < VARIABLES; variable++) {
      op(Opcodes.ACONST_NULL).keep(variable);
    }
    Object[] types = new Object[VARIABLES];
    Arrays.fill(types, Opcodes.INTEGER);
    Arrays.fill(types, WINDOW_PAGES, VARIABLES, Type.getInternalName(byte[].class));
    types[BODY] = className;
    types[CPU] = Type.getInternalName(Cpu.class);
    types[OPS] = Type.getInternalName(Op[].class);
    types[UNSAFE] = PageCode.UNSAFE_CLASS;
    Arrays.fill(types, READABLE, UNSAFE, Type.getInternalName(byte[][].class));
    Arrays.fill(types, SOURCE_PAGE, SOURCE, Opcodes.TOP);
    method.visitFrame(Opcodes.F_FULL, VARIABLES, types, 0, null);
  }

  void end() {
    method.visitMaxs(DEEPEST_STACK, VARIABLES);
    method.visitEnd();
  }

  /** Pushes a number of the {@link RegionBody}. */
  Bytecode get(String field) {
    object(BODY).method.visitFieldInsn(Opcodes.GETFIELD, BODY_CLASS, field, "I");
    return this;
  }

  /** Takes the value from the stack. */
  Bytecode put(String field) {
    object(BODY).op(Opcodes.SWAP).method.visitFieldInsn(Opcodes.PUTFIELD, BODY_CLASS, field, "I");
    return this;
  }

  Bytecode put(String field, int value) {
    object(BODY).push(value).method.visitFieldInsn(Opcodes.PUTFIELD, BODY_CLASS, field, "I");
    return this;
  }

  /** How many bytes have been written. */
  int size() {
    Label here = new Label();
    method.visitLabel(here);
    return here.getOffset();
  }

  /** The stack has to be empty. */
  void label(Label label) {
    method.visitLabel(label);
    method.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
  }

  Bytecode jump(int opcode, Label label) {
    method.visitJumpInsn(opcode, label);
    return this;
  }

  Bytecode op(int opcode) {
    method.visitInsn(opcode);
    return this;
  }

  Bytecode push(int value) {
    if (value >= -1 && value <= 5) {
      method.visitInsn(Opcodes.ICONST_0 + value);
    } else if (value == (short) value) {
      method.visitIntInsn(value == (byte) value ? Opcodes.BIPUSH : Opcodes.SIPUSH, value);
    } else {
      method.visitLdcInsn(value);
    }
    return this;
  }

  /** An addition, shift or OR with a constant, which is left out where that is zero. */
  Bytecode with(int opcode, int value) {
    return value == 0 ? this : push(value).op(opcode);
  }

  Bytecode and(int mask) {
    return mask == -1 ? this : push(mask).op(Opcodes.IAND);
  }

  Bytecode load(int variable) {
    method.visitVarInsn(Opcodes.ILOAD, variable);
    return this;
  }

  Bytecode store(int variable) {
    method.visitVarInsn(Opcodes.ISTORE, variable);
    return this;
  }

  /** Stores an object. */
  Bytecode keep(int variable) {
    method.visitVarInsn(Opcodes.ASTORE, variable);
    return this;
  }

  Bytecode object(int variable) {
    method.visitVarInsn(Opcodes.ALOAD, variable);
    return this;
  }

  /** Pushes a field of the processor. */
  Bytecode field(String name, Class<?> type) {
    object(CPU);
    method.visitFieldInsn(
        Opcodes.GETFIELD, Type.getInternalName(Cpu.class), name, Type.getDescriptor(type));
    return this;
  }

  /** Calls the first method of that name and number of parameters. */
  Bytecode call(Class<?> owner, String name, int parameters) {
    for (Method callee : METHODS.get(owner)) {
      if (callee.getName().equals(name) && callee.getParameterCount() == parameters) {
        int opcode = owner.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
        method.visitMethodInsn(
            Modifier.isStatic(callee.getModifiers()) ? Opcodes.INVOKESTATIC : opcode,
            Type.getInternalName(owner),
            name,
            Type.getMethodDescriptor(callee),
            owner.isInterface());
        return this;
      }
    }
    throw new IllegalArgumentException(owner + " has no method " + name);
  }

  private static final ClassValue<Method[]> METHODS =
      new ClassValue<>() {
        @Override
        protected Method[] computeValue(Class<?> type) {
          return type.getDeclaredMethods();
        }
      };
}
