package io.windrow.compiler.codegen;

/** A local variable of a generated method. */
record Local(int index, Class<?> type) {}
