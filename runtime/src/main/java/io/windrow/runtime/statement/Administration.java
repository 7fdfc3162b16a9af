package io.windrow.runtime.statement;

import com.google.common.base.Ascii;
import com.google.common.collect.Comparators;
import com.google.common.collect.Maps;
import io.windrow.cluster.catalog.SharedCatalog;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.parse.Parser;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.plugin.Plugins;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.access.Tokens;
import io.windrow.runtime.source.SourceDefinition;
import io.windrow.runtime.source.SourceStatus;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The statements on what belongs to the whole node: tokens, users' functions and sources. */
final class Administration {
  private final Services services;
  private final SharedCatalog catalog;

  Administration(Services services) {
    this.services = services;
    catalog = services.store().catalog();
  }

  Result createToken(Statement.CreateToken create, Call call) {
    Map<String, Role> roles = new HashMap<>();
    create
        .grants()
        .forEach(
            grant ->
                roles.merge(
                    grant.database() == null ? Grants.EVERYWHERE : grant.database().text(),
                    Role.parse(grant.role().text()),
                    Comparators::max));
    return Result.ofText(
        List.of("Token"),
        Stream.of(List.of(services.tokens().create(create.name().text(), new Grants(roles)))));
  }

  void dropToken(Statement.DropToken drop, Call call) {
    services.tokens().drop(drop.name().text(), drop.ifExists());
  }

  Result tokens(Statement.ShowTokens show, Call call) {
    return Result.ofText(
        List.of("Name", "Grants"),
        services.catalog().items(Item.Kind.TOKEN).stream()
            .map(token -> List.of(token.name(), Tokens.grants(token).toString())));
  }

  void createFunction(Statement.CreateFunction create, Call call) {
    Item function = services.compiler().function(create);
    catalog.change(
        edit ->
            edit.createItem(
                Item.Kind.FUNCTION, function.name(), function.values(), create.ifNotExists()));
  }

  void dropFunction(Statement.DropFunction drop, Call call) {
    catalog.change(
        edit ->
            edit.dropItem(
                Item.Kind.FUNCTION,
                Ascii.toLowerCase(drop.name().text()),
                drop.ifExists(),
                function -> requireUnused(function, edit.base())));
  }

  private static void requireUnused(Item function, Catalog all) {
    all.deployments().stream()
        .filter(
            deployment ->
                Parser.calls(deployment.sql(), function.name())
                    || deployment.views().stream()
                        .anyMatch(view -> Parser.calls(view.sql(), function.name())))
        .findFirst()
        .ifPresent(
            user -> {
              throw new WindrowException(
                  ErrorCode.IN_USE,
                  "function \""
                      + function.name()
                      + "\" is used by deployment \""
                      + user.database().name()
                      + "."
                      + user.name()
                      + "\"; drop that first");
            });
  }

  Result functions(Statement.ShowFunctions show, Call call) {
    return Result.ofText(
        List.of("Name", "Kind", "Class"),
        services.catalog().items(Item.Kind.FUNCTION).stream()
            .map(
                function ->
                    List.of(
                        function.name(),
                        Plugins.isAggregate(function) ? "aggregate" : "scalar",
                        Plugins.origin(function))));
  }

  void createSource(Statement.CreateSource create, Call call) {
    Map<String, Option> options =
        TableBinder.byName(create.options(), SourceDefinition.OPTIONS, "a source");
    Table table = call.table(create.table());
    Map<String, String> values =
        services
            .sources()
            .describe(
                table,
                Maps.transformValues(options, Option::text),
                call.environment().zone(),
                warning -> call.warn(List.of(warning)));
    catalog.change(
        edit -> {
          edit.base().table(table.id());
          edit.createItem(Item.Kind.SOURCE, create.name().text(), values, create.ifNotExists());
        });
  }

  void dropSource(Statement.DropSource drop, Call call) {
    catalog.change(
        edit -> edit.dropItem(Item.Kind.SOURCE, drop.name().text(), drop.ifExists(), source -> {}));
    services.sources().reconcile();
  }

  Result sources(Statement.ShowSources show, Call call) {
    return Result.of(
        Result.columns(
            "Name string",
            "Table string",
            "Topic string",
            "Rows bigint",
            "Rejected bigint",
            "Rejects_file string",
            "Error string",
            "State string",
            "Lag bigint",
            "Newest_row_age_ms bigint"),
        services.sources().all().stream()
            .map(
                source -> {
                  SourceStatus status = source.status();
                  return Arrays.<@Nullable Object>asList(
                      source.definition().name(),
                      services
                          .catalog()
                          .findTable(source.definition().tableId())
                          .map(Table::qualifiedName)
                          .orElse(null),
                      source.definition().topic(),
                      source.rows(),
                      source.rejected(),
                      source.rejectsFile().toString(),
                      status.error(),
                      Ascii.toLowerCase(status.state().name()),
                      status.lag(),
                      status.ageMillis());
                }));
  }
}
