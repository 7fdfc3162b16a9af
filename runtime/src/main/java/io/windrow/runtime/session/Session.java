package io.windrow.runtime.session;

import io.windrow.compiler.syntax.Option;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.access.Grants;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The state that USE and SET change. It belongs to one caller. */
public final class Session {
  /** These tune OpenMLDB's jobs and logs. They can be set, and change nothing. */
  private static final List<String> IGNORED =
      List.of(
          "job_timeout",
          "enable_trace",
          "spark_config",
          "insert_memory_usage_limit",
          "ansi_sql_rewriter",
          "deploy_stats");

  /** Which tables a statement means. In request mode, a query is run for the rows of its CONFIG. */
  public enum Mode {
    ONLINE,
    OFFLINE,
    REQUEST;

    public static Mode parse(String text) {
      return Arrays.stream(values())
          .filter(mode -> mode.name().equalsIgnoreCase(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new WindrowException(
                      ErrorCode.INVALID_STATEMENT,
                      "execute_mode is 'online', 'offline' or 'request', not '" + text + "'"));
    }
  }

  private final Map<String, String> ignored = new TreeMap<>();
  private @Nullable String database;
  private @Nullable Scratch results;
  private Grants grants = Grants.ALL;
  private Mode mode = Mode.ONLINE;
  private boolean waitsForJobs = true;
  private ZoneId zone = ZoneOffset.UTC;
  private boolean strict;
  private boolean ansiQuotes;

  public @Nullable String database() {
    return database;
  }

  public Session use(String name) {
    database = name;
    return this;
  }

  public Grants grants() {
    return grants;
  }

  public Session as(Grants caller) {
    grants = caller;
    return this;
  }

  public Mode mode() {
    return mode;
  }

  /** The mode and the waiting as the one word of the HTTP API. */
  public String wireMode() {
    return mode == Mode.OFFLINE
        ? (waitsForJobs ? "offsync" : "offasync")
        : waitsForJobs ? "onsync" : "online";
  }

  public boolean waitsForJobs() {
    return waitsForJobs;
  }

  public ZoneId zone() {
    return zone;
  }

  /** Whether warnings are errors. */
  public boolean strict() {
    return strict;
  }

  /** Whether double quotes make names, and not strings. */
  public boolean ansiQuotes() {
    return ansiQuotes;
  }

  public Session set(String name, String value) {
    switch (name) {
      case "execute_mode" -> mode = Mode.parse(value);
      case "time_zone" -> zone = ValueText.parseZone(value);
      case "sync_job" -> waitsForJobs = Option.flag(name, value);
      case "strict" -> strict = Option.flag(name, value);
      case "ansi_quotes" -> ansiQuotes = Option.flag(name, value);
      default -> {
        if (!IGNORED.contains(name)) {
          throw new WindrowException(
              ErrorCode.INVALID_STATEMENT,
              "unknown variable \""
                  + name
                  + "\""
                  + Suggestions.didYouMean(name, variables().keySet()));
        }
        ignored.put(name, value);
      }
    }
    return this;
  }

  /** By name. */
  public Map<String, String> variables() {
    Map<String, String> variables = new TreeMap<>(ignored);
    variables.put("execute_mode", mode.name().toLowerCase(Locale.ROOT));
    variables.put("ansi_quotes", Boolean.toString(ansiQuotes));
    variables.put("strict", Boolean.toString(strict));
    variables.put("sync_job", Boolean.toString(waitsForJobs));
    variables.put("time_zone", zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId());
    return variables;
  }

  /** The results of queries stay in this space, and can be read until it is closed. */
  public Session keepingResultsIn(Scratch space) {
    results = space;
    return this;
  }

  /** Null if they are held on the heap. */
  public @Nullable Scratch results() {
    return results;
  }
}
