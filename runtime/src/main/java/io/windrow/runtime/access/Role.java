package io.windrow.runtime.access;

import com.google.common.base.Enums;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.Locale;

/** Each role includes those before it. The names are stored. */
public enum Role {
  /** Calls deployments. */
  SERVE,
  /** Also reads, inserts and deletes rows. */
  WRITE,
  /** Also defines tables and deployments. */
  ADMIN;

  public static Role parse(String name) {
    return Enums.getIfPresent(Role.class, name.toUpperCase(Locale.ROOT))
        .toJavaUtil()
        .orElseThrow(
            () ->
                new WindrowException(
                    ErrorCode.INVALID_STATEMENT,
                    "a role is serve, write or admin, not \"" + name + "\""));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
