package io.windrow.compiler.serving;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.execution.frame.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Computes windows from different subqueries and views in one pass, with shared states. It holds
 * for windows of the same row that read the same stored rows by the same key and time, each row on
 * its own.
 */
public final class ShareWindows {
  /** A path whose expressions are wanted over another scan of its table. */
  private record Traced(RowPath path) {
    Expr over(Relation.Scan scan, Expr value) {
      Map<Symbol, Expr> columns = new HashMap<>();
      Streams.forEachPair(scan().columns().stream(), scan.columns().stream(), columns::put);
      return Exprs.substitute(path.trace(value).orElseThrow(), columns);
    }

    Relation.Scan scan() {
      return (Relation.Scan) path.source();
    }

    List<String> texts(List<Expr> values) {
      return values.stream().map(value -> ExprText.of(path.trace(value).orElseThrow())).toList();
    }
  }

  private record Member(Relation.Windowed window, Traced own, List<Traced> unions) {
    List<Expr> ownConditions() {
      return window.inputInFrames() ? own.path().conditions() : List.of();
    }
  }

  private final Relation.Scan source;
  private final Map<Symbol, List<Member>> groups = new HashMap<>();
  private final IdentityHashMap<List<Member>, Relation.Windowed> merged = new IdentityHashMap<>();

  /** The binder's symbols count up from 0, and -1 is taken. */
  private int lastId = -1;

  /** The row of each window is the one that {@code source} gives. */
  ShareWindows(Relation.Scan source, List<Relation.Windowed> windows) {
    this.source = source;
    Map<List<Object>, List<Member>> byRows = new HashMap<>();
    for (Relation.Windowed window : windows) {
      member(window)
          .ifPresent(
              member -> {
                List<Member> group =
                    byRows.computeIfAbsent(rowsOf(member), unused -> new ArrayList<>());
                group.add(member);
                groups.put(window.firstResult(), group);
              });
    }
  }

  /**
   * By the first result of each window, the one that stands for it. It is for a backfill, where
   * only a subquery's frames are the same wherever they stand in the path.
   */
  public static Map<Symbol, Relation.Windowed> ofSubqueries(RowPath path) {
    if (!(path.source() instanceof Relation.Scan scan)) {
      return Map.of();
    }
    List<Relation.Windowed> windows =
        Streams.stream(Iterables.filter(path.steps(), Relation.Windowed.class))
            .filter(window -> window.kind() == Relation.Windowed.Kind.SUBQUERY)
            .toList();
    ShareWindows sharing = new ShareWindows(scan, windows);
    return windows.stream()
        .filter(sharing::holds)
        .collect(
            Collectors.toMap(
                window -> window.firstResult(), window -> sharing.merged(window).orElseThrow()));
  }

  private static Optional<Member> member(Relation.Windowed window) {
    WindowShape shape = new WindowShape(window);
    RowPath own = new RowPath(window.input(), shape.inputs());
    List<Traced> unions =
        window.unions().stream().map(union -> new Traced(shape.side(union).path())).toList();
    boolean rowByRow =
        own.source() instanceof Relation.Scan
            && (window.inputInFrames()
                ? own.isRowWise()
                : shape.inputs().stream().allMatch(input -> own.trace(input).isPresent()))
            && unions.stream().allMatch(union -> union.path().isRowWise());
    return rowByRow ? Optional.of(new Member(window, new Traced(own), unions)) : Optional.empty();
  }

  private static List<Object> rowsOf(Member member) {
    Relation.Windowed window = member.window();
    List<Expr> keyed =
        Stream.of(
                window.partition(),
                List.of(window.order()),
                window.ties().stream().map(Relation.SortKey::value).toList())
            .flatMap(List::stream)
            .toList();
    List<Object> rows =
        new ArrayList<>(
            List.of(
                window.kind(),
                window.partition().size(),
                window.ties().stream().map(Relation.SortKey::direction).toList(),
                member.own().texts(keyed),
                member.own().texts(member.ownConditions())));
    for (int i = 0; i < member.unions().size(); i++) {
      Traced union = member.unions().get(i);
      rows.add(
          List.of(
              union.scan().table().id(),
              union.texts(Exprs.substitute(keyed, window.unions().get(i).values())),
              union.texts(union.path().conditions())));
    }
    return rows;
  }

  boolean holds(Relation.Windowed window) {
    return groups.getOrDefault(window.firstResult(), List.of()).size() > 1;
  }

  /**
   * The window that has the results of this one and of its like, also if it is alone. Its input is
   * a projection of the source, and each of its unions a filter of a scan.
   */
  Optional<Relation.Windowed> merged(Relation.Windowed window) {
    return Optional.ofNullable(groups.get(window.firstResult()))
        .map(group -> merged.computeIfAbsent(group, members -> new Merger(members).merge()));
  }

  Symbol newSymbol(String name, Expr value) {
    return new Symbol(--lastId, name, value.type(), value.signature());
  }

  private final class Merger {
    private final List<Member> members;
    private final Member first;

    /** For the values that a symbol has in the window's own row and in each union, the symbol. */
    private final Map<List<Expr>, Symbol> symbols = new LinkedHashMap<>();

    Merger(List<Member> members) {
      this.members = members;
      first = members.get(0);
    }

    private Expr common(Member member, Expr expr) {
      return Exprs.rewrite(
          expr,
          part -> {
            if (part instanceof Expr.OfCurrentRow current) {
              return new Expr.OfCurrentRow(member.own().over(source, current.value()));
            }
            if (!(part instanceof Symbol symbol)) {
              return null;
            }
            List<Expr> values = new ArrayList<>(List.of(member.own().over(source, symbol)));
            for (int i = 0; i < first.unions().size(); i++) {
              values.add(
                  member
                      .unions()
                      .get(i)
                      .over(
                          first.unions().get(i).scan(),
                          Exprs.substitute(symbol, member.window().unions().get(i).values())));
            }
            return symbols.computeIfAbsent(values, unused -> newSymbol(symbol.name(), symbol));
          });
    }

    private List<Expr> common(Member member, List<Expr> exprs) {
      return exprs.stream().map(expr -> common(member, expr)).toList();
    }

    private Map<Symbol, Expr> values(int input) {
      Map<Symbol, Expr> values = new LinkedHashMap<>();
      symbols.forEach((all, symbol) -> values.put(symbol, all.get(input)));
      return values;
    }

    private Relation filtered(Traced traced, Relation.Scan scan, List<Expr> conditions) {
      return new Relation.Filter(
          scan,
          Exprs.and(conditions.stream().map(condition -> traced.over(scan, condition)).toList()));
    }

    Relation.Windowed merge() {
      Map<Frame, List<AggregateCall>> frames = new LinkedHashMap<>();
      for (Member member : members) {
        member
            .window()
            .frames()
            .forEach(
                (frame, calls) ->
                    calls.forEach(
                        call ->
                            frames
                                .computeIfAbsent(frame, unused -> new ArrayList<>())
                                .add(call.withArguments(common(member, call.arguments())))));
      }
      Relation.Windowed window = first.window();
      List<Expr> partition = common(first, window.partition());
      Expr order = common(first, window.order());
      List<Relation.SortKey> ties =
          window.ties().stream().map(key -> key.of(common(first, key.value()))).toList();
      List<Relation.Branch> unions = new ArrayList<>();
      for (Traced union : first.unions()) {
        unions.add(
            new Relation.Branch(
                filtered(union, union.scan(), union.path().conditions()),
                values(unions.size() + 1)));
      }
      return new Relation.Windowed(
          new Relation.Project(filtered(first.own(), source, first.ownConditions()), values(0)),
          unions,
          partition,
          order,
          ties,
          window.kind(),
          frames,
          window.looksAhead(),
          window.position());
    }
  }
}
