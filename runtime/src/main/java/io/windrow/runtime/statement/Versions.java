package io.windrow.runtime.statement;

import com.google.common.collect.Streams;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.serving.FeatureLog;
import io.windrow.runtime.serving.LogCheck;
import io.windrow.sharding.request.Deployments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The statements on a deployment's versions and its log. */
final class Versions {
  private final Services services;

  Versions(Services services) {
    this.services = services;
  }

  private static Deployment find(
      Catalog catalog, ObjectName name, @Nullable Long version, Call call) {
    Deployment current = catalog.deployment(call.databaseOf(name), name.name());
    return version == null ? current : catalog.version(current, version);
  }

  void drop(Statement.DropDeployment drop, Call call) {
    services
        .store()
        .catalog()
        .change(
            edit -> {
              if (drop.ifExists()
                  && edit.base()
                      .findDeployment(call.databaseOf(drop.name()), drop.name().name())
                      .isEmpty()) {
                return;
              }
              Deployment chosen = find(edit.base(), drop.name(), drop.version(), call);
              if (drop.version() != null && chosen.current()) {
                throw new WindrowException(
                    ErrorCode.IN_USE,
                    "version "
                        + chosen.version()
                        + " is the current one; roll back first, or drop the whole deployment");
              }
              (drop.version() == null ? edit.base().versions(chosen) : List.of(chosen))
                  .forEach(edit::dropDeployment);
            });
  }

  /** Without a number, it goes to the newest version before the current one. */
  Result rollBack(Statement.RollBack back, Call call) {
    Deployment target =
        services
            .store()
            .catalog()
            .changeAndGet(
                edit -> {
                  Deployment chosen = find(edit.base(), back.name(), back.version(), call);
                  Deployment wanted =
                      back.version() != null
                          ? chosen
                          : Streams.findLast(
                                  edit.base().versions(chosen).stream()
                                      .filter(older -> older.version() < chosen.version()))
                              .orElseThrow(
                                  () ->
                                      new WindrowException(
                                          ErrorCode.NOT_FOUND,
                                          "deployment \""
                                              + chosen.name()
                                              + "\" has no version before "
                                              + chosen.version()));
                  edit.makeCurrent(wanted.id());
                  return wanted;
                });
    return Result.withNotes(List.of("version " + target.version() + " is current"));
  }

  Result check(Statement.CheckDeployment check, Call call) {
    Deployment deployment = find(services.catalog(), check.name(), check.version(), call);
    Deployments.Compiled compiled = services.store().deployments().get(deployment);
    FeatureLog log =
        FeatureLog.of(compiled, services.serving().roots())
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.NOT_FOUND,
                        "deployment \""
                            + deployment.name()
                            + "\" logs nothing; deploy it with OPTIONS (log='folder')"));
    services.serving().flushLogs();
    LogCheck.Outcome outcome =
        new LogCheck(
                compiled,
                log,
                services.compiler().batch(deployment, services.catalog()),
                services.store().reads()::fetch,
                services.scratch())
            .run(services.reader());
    List<LogCheck.Tally> tallies = outcome.features();
    Result table =
        Result.of(
            Result.columns(
                "Feature string",
                "Requests int",
                "Differing bigint",
                "From_late_data bigint",
                "Example string"),
            IntStream.range(0, tallies.size())
                .mapToObj(
                    i ->
                        Arrays.<@Nullable Object>asList(
                            compiled.plan().columns().get(i).name(),
                            outcome.requests(),
                            tallies.get(i).differing,
                            tallies.get(i).late,
                            tallies.get(i).example)));
    List<String> notes = new ArrayList<>();
    if (tallies.stream().anyMatch(tally -> tally.late > 0)) {
      notes.add(
          "Late data: rows arrived after requests whose windows or joins they belong to. Training sees them, and serving could not.");
      notes.addAll(Warnings.notes(compiled.plan().warnings()));
    }
    if (tallies.stream().anyMatch(tally -> tally.late < tally.differing)) {
      notes.add(
          "Late data does not explain every difference. Rows may have expired, or been replaced or deleted since, or were being written during the request.");
    }
    return new Result(table.columns(), table.pages(), notes);
  }
}
