/**
 * Expressions to bytecode, with ByteBuddy. Generated code only loads, checks for NULL and calls;
 * the semantics stay in plain Java.
 */
@NullMarked
package io.windrow.compiler.codegen;

import org.jspecify.annotations.NullMarked;
