package io.windrow.compiler.codegen;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Generated classes by what they compute, shared by all plans. Only plans keep a class alive, and
 * each has a loader of its own, so it unloads with the last plan that uses it.
 */
public final class ClassCache {
  private static final int CAPACITY = 10_000;

  private final Cache<Object, Object> instances =
      CacheBuilder.newBuilder().maximumSize(CAPACITY).weakValues().build();

  @Nullable Object find(Object source) {
    return instances.getIfPresent(source);
  }

  /** Returns the instance that is in the cache afterwards, which another thread may have made. */
  Object add(Object source, Object instance) {
    Object earlier = instances.asMap().putIfAbsent(source, instance);
    return earlier == null ? instance : earlier;
  }
}
