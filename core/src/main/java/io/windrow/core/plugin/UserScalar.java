package io.windrow.core.plugin;

import static com.google.common.base.Preconditions.checkArgument;

import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Argument;
import io.windrow.core.function.Functions;
import io.windrow.core.function.Invocation;
import io.windrow.core.type.Signature;
import java.lang.reflect.Method;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user's scalar function. Generated code cannot see the plugin's classes, so it calls through
 * {@link #apply}.
 */
public final class UserScalar implements UserFunction {
  private static final Method APPLY =
      Arrays.stream(UserScalar.class.getMethods())
          .filter(method -> method.getName().equals("apply"))
          .findFirst()
          .orElseThrow();

  /** A resolved call. It keeps its function, and so the function's loader, in the cache. */
  public record Target(UserScalar function, String name, Invocation call) {}

  private final String name;
  private final Functions declared;

  UserScalar(String name, Class<?> type) {
    this.name = name;
    declared = Functions.declaredIn(type);
    checkArgument(declared.has(name), "its @SqlFunction methods are %s", declared.names());
    checkArgument(!declared.docs().isEmpty()); // describing each form checks its types
  }

  public Invocation resolve(List<Argument> arguments, ZoneId zone) {
    Invocation call = declared.resolve(name, arguments, zone);
    return new Invocation(
        name,
        APPLY,
        List.of(new Target(this, name, call)),
        call.argumentTypes(),
        call.resultType(),
        Signature.NONE);
  }

  public static @Nullable Object apply(Target target, @Nullable Object... arguments) {
    try {
      return target.call().invoke(Arrays.asList(arguments));
    } catch (WindrowException e) {
      throw UserFunction.failure(target.name(), e);
    }
  }
}
