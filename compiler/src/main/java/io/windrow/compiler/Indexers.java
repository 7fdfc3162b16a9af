package io.windrow.compiler;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.QueryBinder;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.codegen.ClassCache;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.parse.Parser;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.TimeValue;
import io.windrow.execution.code.Tuple;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compiles the keys and times of indexes, and remembers them while their table object lives. */
final class Indexers implements Indexer.Factory {
  private static final TimeValue NO_TIME = tuple -> 0;

  private record Compiled(Projection key, TimeValue time, RowLayout layout) {}

  private final ClassCache classes;
  private final Cache<Table, Map<Index, Compiled>> compiled =
      CacheBuilder.newBuilder().weakKeys().build();

  Indexers(ClassCache classes) {
    this.classes = classes;
  }

  @Override
  public Indexer create(Table table, Index index) {
    return new CompiledIndexer(
        table,
        compiled
            .asMap()
            .computeIfAbsent(table, unused -> new ConcurrentHashMap<>())
            .computeIfAbsent(
                index,
                unused ->
                    ofColumns(table, index)
                        .orElseGet(() -> DeepStack.call(() -> ofExpressions(table, index)))));
  }

  /**
   * Most indexes name plain columns. Those need no compiler, which keeps it off the path of a
   * write.
   */
  private static Optional<Compiled> ofColumns(Table table, Index index) {
    List<String> names =
        table.columns().stream().map(TableColumn::name).map(SqlText::name).toList();
    if (!names.containsAll(index.keys())
        || (index.time() != null && !names.contains(index.time()))) {
      return Optional.empty();
    }
    RowLayout layout = table.layout();
    int[] keys = index.keys().stream().mapToInt(names::indexOf).toArray();
    Projection key =
        (tuple, out) -> {
          for (int column : keys) {
            out.copy(layout, tuple.data[0], tuple.offsets[0], column);
          }
        };
    int column = index.time() == null ? -1 : names.indexOf(index.time());
    TimeValue time =
        tuple ->
            layout.get(tuple.data[0], tuple.offsets[0], column) instanceof Number number
                ? number.longValue()
                : RowCursor.NULL_TIME;
    return Optional.of(new Compiled(key, column < 0 ? NO_TIME : time, layout));
  }

  private Compiled ofExpressions(Table table, Index index) {
    Environment environment =
        new Environment(Catalog.EMPTY, table.database().name(), ZoneId.of(index.zone()));
    BoundQuery scan = new QueryBinder(environment).scan(table);
    RowLayout layout = table.layout();
    Map<Expr.Symbol, Expr> fields = new HashMap<>();
    scan.symbols().forEach(symbol -> fields.put(symbol, Expr.Field.of(0, layout, fields.size())));
    Function<String, Expr> bind =
        sql ->
            Exprs.substitute(
                new TableBinder(environment).indexPart(scan, Parser.expression(sql)), fields);
    Generator generator = new Generator(classes);
    return new Compiled(
        generator.projection(index.keys().stream().map(bind).toList()),
        index.time() == null ? NO_TIME : generator.time(bind.apply(index.time())),
        layout);
  }

  private static final class CompiledIndexer implements Indexer {
    private final Table table;
    private final Compiled code;
    private final Tuple tuple = new Tuple(1);
    private final KeyWriter keys = new KeyWriter();
    private @Nullable RowVersions versions;

    CompiledIndexer(Table table, Compiled code) {
      this.table = table;
      this.code = code;
    }

    @Override
    public Key key(byte[] data, int at) {
      code.key().write(load(data, at), keys);
      return keys.finish();
    }

    @Override
    public long time(byte[] data, int at) {
      return code.time().of(load(data, at));
    }

    private Tuple load(byte[] data, int at) {
      if (RowLayout.schemaVersion(data, at) == code.layout().version()) {
        tuple.set(0, data, at);
      } else {
        if (versions == null) {
          versions = new RowVersions(code.layout(), () -> table);
        }
        tuple.set(0, versions.convert(data, at), 0);
      }
      return tuple;
    }
  }
}
