package io.windrow.compiler.codegen;

import com.google.common.primitives.Primitives;
import io.windrow.execution.code.Tuple;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.implementation.bytecode.ByteCodeAppender;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/** The instructions of one generated method, recorded until its class is written. */
final class MethodBody implements ByteCodeAppender {
  /** Longer strings do not fit a class's constant pool for certain. */
  private static final int LONGEST_INLINE_STRING = 1_000;

  private static final Local TUPLE = new Local(1, Tuple.class);

  /** The locals that hold one slot of the tuple. */
  record Slot(Local data, Local offset) {}

  private final GeneratedClass owner;
  private final String name;
  private final int modifiers;
  private final Class<?> result;
  private final List<Class<?>> parameters;
  private final List<Consumer<MethodVisitor>> prologue = new ArrayList<>();
  private final List<Consumer<MethodVisitor>> body = new ArrayList<>();
  private final Map<Integer, Slot> slots = new HashMap<>();
  private List<Consumer<MethodVisitor>> code = body;
  private final Label end = new Label();
  private int localCount;

  MethodBody(
      GeneratedClass owner,
      String name,
      int modifiers,
      Class<?> result,
      List<Class<?>> parameters) {
    this.owner = owner;
    this.name = name;
    this.modifiers = modifiers;
    this.result = result;
    this.parameters = parameters;
    localCount = 1 + parameters.size();
  }

  GeneratedClass owner() {
    return owner;
  }

  String name() {
    return name;
  }

  int modifiers() {
    return modifiers;
  }

  Class<?> result() {
    return result;
  }

  List<Class<?>> parameters() {
    return parameters;
  }

  /** The parameter after the tuple: the writer, the accumulators, or an array to fill. */
  Local target() {
    return new Local(2, parameters.get(1));
  }

  Local newLocal(Class<?> type) {
    Local local = new Local(localCount, type);
    localCount += Type.getType(type).getSize();
    return local;
  }

  /** Each slot that the method reads is loaded once, at its start. */
  Slot slot(int slot) {
    return slots.computeIfAbsent(
        slot,
        unused -> {
          code = prologue;
          Slot loaded =
              new Slot(element("data", byte[].class, slot), element("offsets", int.class, slot));
          code = body;
          return loaded;
        });
  }

  private Local element(String array, Class<?> type, int index) {
    load(TUPLE);
    tupleField(Opcodes.GETFIELD, array, type.arrayType());
    push(index);
    op(Type.getType(type).getOpcode(Opcodes.IALOAD));
    return store(type);
  }

  void pushWasNull() {
    load(TUPLE);
    tupleField(Opcodes.GETFIELD, "wasNull", boolean.class);
  }

  void setWasNull(boolean value) {
    load(TUPLE);
    push(value ? 1 : 0);
    tupleField(Opcodes.PUTFIELD, "wasNull", boolean.class);
  }

  private void tupleField(int opcode, String field, Class<?> type) {
    code.add(
        out ->
            out.visitFieldInsn(
                opcode, Type.getInternalName(Tuple.class), field, Type.getDescriptor(type)));
  }

  void op(int opcode) {
    code.add(out -> out.visitInsn(opcode));
  }

  void label(Label label) {
    code.add(out -> out.visitLabel(label));
  }

  void jump(int opcode, Label target) {
    code.add(out -> out.visitJumpInsn(opcode, target));
  }

  void returns() {
    op(Type.getType(result).getOpcode(Opcodes.IRETURN));
  }

  void load(Local local) {
    code.add(
        out ->
            out.visitVarInsn(Type.getType(local.type()).getOpcode(Opcodes.ILOAD), local.index()));
  }

  /** Loads a value widened or boxed to the type. */
  void loadAs(Local local, Class<?> type) {
    load(local);
    Class<?> from = local.type();
    if (from.isPrimitive() && !type.isPrimitive()) {
      invoke(Primitives.wrap(from), "valueOf", from);
    } else if (type == long.class && from != long.class) {
      op(Opcodes.I2L);
    } else if (type == double.class && from == float.class) {
      op(Opcodes.F2D);
    } else if (!type.isAssignableFrom(from)) {
      throw new IllegalStateException("a " + from + " cannot be passed as a " + type);
    }
  }

  /** Converts the reference on the stack to the type, unboxing it if that is primitive. */
  void castTo(Class<?> type) {
    code.add(
        out -> out.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(Primitives.wrap(type))));
    if (type.isPrimitive()) {
      invoke(Primitives.wrap(type), type.getName() + "Value");
    }
  }

  void store(Local local) {
    code.add(
        out ->
            out.visitVarInsn(Type.getType(local.type()).getOpcode(Opcodes.ISTORE), local.index()));
  }

  /** Stores the top of the stack in a new local. */
  Local store(Class<?> type) {
    Local local = newLocal(type);
    store(local);
    return local;
  }

  void push(int value) {
    code.add(
        out -> {
          if (value == (short) value) {
            out.visitIntInsn(Opcodes.SIPUSH, value);
          } else {
            out.visitLdcInsn(value);
          }
        });
  }

  /** Pushes a boxed constant as the type. */
  void push(Object value, Class<?> type) {
    if (type.isPrimitive()
        || (value instanceof String text && text.length() <= LONGEST_INLINE_STRING)) {
      code.add(out -> out.visitLdcInsn(value));
      return;
    }
    code.add(
        out ->
            out.visitFieldInsn(
                Opcodes.GETSTATIC,
                owner.internalName(),
                GeneratedClass.CONSTANTS,
                Type.getDescriptor(Object[].class)));
    push(owner.constant(value));
    op(Opcodes.AALOAD);
    castTo(type);
  }

  /** Pushes zero, false or null. */
  void pushDefault(Class<?> type) {
    op(
        switch (Type.getType(type).getSort()) {
          case Type.LONG -> Opcodes.LCONST_0;
          case Type.FLOAT -> Opcodes.FCONST_0;
          case Type.DOUBLE -> Opcodes.DCONST_0;
          case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
          default -> Opcodes.ICONST_0;
        });
  }

  Local newArray(Class<?> element, int length) {
    push(length);
    if (element.isPrimitive()) {
      int kind = Opcodes.T_BOOLEAN + "ZCFDBSIJ".indexOf(Type.getDescriptor(element));
      code.add(out -> out.visitIntInsn(Opcodes.NEWARRAY, kind));
    } else {
      code.add(out -> out.visitTypeInsn(Opcodes.ANEWARRAY, Type.getInternalName(element)));
    }
    return store(element.arrayType());
  }

  void storeElement(Class<?> element) {
    op(Type.getType(element).getOpcode(Opcodes.IASTORE));
  }

  void invoke(Class<?> type, String method, Class<?>... parameterTypes) {
    try {
      invoke(type, type.getMethod(method, parameterTypes));
    } catch (NoSuchMethodException e) {
      throw new LinkageError(type + " has no " + method, e);
    }
  }

  /**
   * Calls a method through {@code type}, which is public even if the class that declares it is not.
   */
  void invoke(Class<?> type, Method method) {
    int opcode =
        Modifier.isStatic(method.getModifiers())
            ? Opcodes.INVOKESTATIC
            : type.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
    code.add(
        out ->
            out.visitMethodInsn(
                opcode,
                Type.getInternalName(type),
                method.getName(),
                Type.getMethodDescriptor(method),
                type.isInterface()));
  }

  /** Calls another method of this class with the tuple and the arguments. */
  void call(MethodBody helper, List<Local> arguments) {
    load(new Local(0, Object.class));
    load(TUPLE);
    arguments.forEach(this::load);
    String descriptor =
        MethodType.methodType(helper.result, helper.parameters).toMethodDescriptorString();
    code.add(
        out ->
            out.visitMethodInsn(
                Opcodes.INVOKESPECIAL, owner.internalName(), helper.name, descriptor, false));
  }

  @Override
  public Size apply(
      MethodVisitor out, Implementation.Context context, MethodDescription description) {
    prologue.forEach(instruction -> instruction.accept(out));
    body.forEach(instruction -> instruction.accept(out));
    out.visitLabel(end);
    return new Size(0, localCount); // the class writer computes the depth of the stack
  }

  /** The size of its bytecode, once its class is made. */
  int bytes() {
    return end.getOffset();
  }
}
