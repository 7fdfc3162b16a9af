package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Name;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.Column;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns the constants of INSERT, CALL, CONFIG and DEFAULT into a table's values and rows. */
public final class ValueBinder {
  private final Environment environment;

  public ValueBinder(Environment environment) {
    this.environment = environment;
  }

  /** The rows of an INSERT. A column that it leaves out gets its default. */
  public Page rows(Table table, List<Name> columnNames, List<Expression.Row> rows) {
    List<TableColumn> columns = table.columns();
    int[] places = places(table, columnNames);
    int width = columnNames.isEmpty() ? columns.size() : columnNames.size();
    RowWriter writer = new RowWriter(table.layout());
    ByteSink out = new ByteSink(256);
    long now = environment.now().millis();
    for (Expression.Row row : rows) {
      if (columnNames.isEmpty()
          ? !table.hadWidth(row.values().size())
          : row.values().size() != width) {
        throw invalidData(
            row.position(),
            "this row has "
                + row.values().size()
                + " values, but "
                + width
                + " are expected for table \""
                + table.name()
                + "\"");
      }
      for (int i = 0; i < places.length; i++) {
        TableColumn column = columns.get(i);
        Expression given =
            places[i] < 0 || places[i] >= row.values().size() ? null : row.values().get(places[i]);
        Object value =
            given == null ? column.defaultAt(now) : value(given, column.name(), column.type());
        if (value == null && column.notNull()) {
          throw invalidData(
              given == null ? row.position() : given.position(),
              "column \"" + column.name() + "\" is NOT NULL and needs a value");
        }
        writer.writeBoxed(value, column.type());
      }
      writer.finish(out);
    }
    return new Page(out.toArray(), rows.size());
  }

  /** What makes rows of the table of a query's rows, as if each were written in VALUES. */
  public UnaryOperator<Page> fromQuery(
      Table table, List<Name> columnNames, List<Column> given, Position position) {
    int[] places = places(table, columnNames);
    int width = columnNames.isEmpty() ? table.columns().size() : columnNames.size();
    if (columnNames.isEmpty() ? !table.hadWidth(given.size()) : given.size() != width) {
      throw invalidData(
          position,
          "this query has "
              + given.size()
              + " columns, but "
              + width
              + " are expected for table \""
              + table.name()
              + "\"");
    }
    RowLayout source = RowLayout.of(given);
    RowLayout target = table.layout();
    return page -> {
      RowWriter writer = new RowWriter(target);
      ByteSink out = new ByteSink(page.data().length);
      page.forEach(
          (data, at) -> {
            for (int i = 0; i < places.length; i++) {
              TableColumn column = table.columns().get(i);
              int place = places[i] < given.size() ? places[i] : -1;
              if (place >= 0
                  && given.get(place).type().equals(column.type())
                  && !RowLayout.isNull(data, at, place)) {
                writer.copy(source, data, at, place);
              } else {
                writer.writeBoxed(
                    place < 0
                        ? checked(
                            column.defaultAt(environment.now().millis()),
                            column.type(),
                            column,
                            position)
                        : checked(
                            source.get(data, at, place), given.get(place).type(), column, position),
                    column.type());
              }
            }
            writer.finish(out);
          });
      return new Page(out.toArray(), page.rowCount());
    };
  }

  private @Nullable Object checked(
      @Nullable Object value, Type type, TableColumn column, Position position) {
    Object converted = value == null ? null : convert(value, type, column.type());
    if (converted == null && (value != null || column.notNull())) {
      throw invalidData(
          position,
          "column \""
              + column.name()
              + (value == null
                  ? "\" is NOT NULL and needs a value"
                  : "\" is "
                      + column.type()
                      + " and cannot hold "
                      + SqlText.value(value, type)
                      + "; a CAST may help"));
    }
    return converted;
  }

  /**
   * The request rows of CONFIG's {@code values}: {@code (1, 'a')} or {@code [(1, 'a'), (2, 'b')]}.
   */
  public Page requestRows(Table table, Expression values) {
    List<Expression> rows =
        values instanceof Expression.ArrayLiteral array ? array.elements() : List.of(values);
    return rows(
        table,
        List.of(),
        rows.stream()
            .map(
                row ->
                    row instanceof Expression.Row several
                        ? several
                        : new Expression.Row(List.of(row), row.position()))
            .toList());
  }

  /** For each column of the table, its place among the names, or -1. */
  private static int[] places(Table table, List<Name> names) {
    int[] places = new int[table.columns().size()];
    Arrays.setAll(places, column -> names.isEmpty() ? column : -1);
    for (int place = 0; place < names.size(); place++) {
      Name name = names.get(place);
      int column = TableBinder.placeOf(table, name);
      if (places[column] >= 0) {
        throw Errors.invalid(name.position(), "column \"" + name + "\" is listed twice");
      }
      places[column] = place;
    }
    return places;
  }

  /** A constant as a value of a column. Unlike a cast, this refuses what does not fit. */
  @Nullable Object value(Expression expression, String column, Type type) {
    return part(expression, type, column, type);
  }

  /**
   * The elements of a literal are converted one by one, since giving them a common type first could
   * change them.
   */
  private @Nullable Object part(Expression expression, Type type, String column, Type whole) {
    if (type instanceof ArrayType array
        && expression instanceof Expression.ArrayLiteral literal
        && literal.elementType() == null) {
      List<@Nullable Object> elements = new ArrayList<>();
      literal
          .elements()
          .forEach(element -> elements.add(part(element, array.element(), column, whole)));
      return elements;
    }
    if (type instanceof MapType map
        && expression instanceof Expression.Call call
        && call.name().equals("map")
        && call.over() == null
        && call.arguments().size() % 2 == 0) {
      Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
      for (int i = 0; i < call.arguments().size(); i += 2) {
        Object key = part(call.arguments().get(i), map.key(), column, whole);
        if (key == null || entries.containsKey(key)) {
          throw invalidData(
              call.arguments().get(i).position(),
              "a map for column \""
                  + column
                  + "\" has "
                  + (key == null ? "a NULL key" : "this key twice"));
        }
        entries.put(key, part(call.arguments().get(i + 1), map.value(), column, whole));
      }
      return entries;
    }
    Constant constant =
        expression instanceof Expression.Literal literal
            ? new Constant(literal.value(), literal.type())
            : ExpressionBinder.constant(environment, expression, "column \"" + column + "\"");
    Object value = constant.value();
    if (value == null || constant.type() == type) {
      return value;
    }
    Object converted = convert(value, constant.type(), type);
    if (converted == null) {
      throw invalidData(
          expression.position(),
          "column \""
              + column
              + "\" is "
              + whole
              + " and cannot hold "
              + SqlText.value(value, constant.type()));
    }
    return converted;
  }

  /** Null if the value, or any part of it, does not fit. */
  private @Nullable Object convert(Object value, Type from, Type to) {
    if (from.equals(to)) {
      return value;
    }
    if (from instanceof ArrayType source && to instanceof ArrayType target) {
      List<@Nullable Object> elements = new ArrayList<>();
      for (Object element : (List<?>) value) {
        Object converted =
            element == null ? null : convert(element, source.element(), target.element());
        if (converted == null && element != null) {
          return null;
        }
        elements.add(converted);
      }
      return elements;
    }
    if (from instanceof MapType source && to instanceof MapType target) {
      Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        Object key = convert(entry.getKey(), source.key(), target.key());
        Object given = entry.getValue();
        Object mapped = given == null ? null : convert(given, source.value(), target.value());
        if (key == null || entries.containsKey(key) || (mapped == null && given != null)) {
          return null;
        }
        entries.put(key, mapped);
      }
      return entries;
    }
    return to instanceof ScalarType scalar ? toScalar(value, from, scalar) : null;
  }

  private @Nullable Object toScalar(Object value, Type from, ScalarType to) {
    if (value instanceof String text) {
      return switch (to) {
        case DATE -> ValueText.parseDate(text);
        case TIMESTAMP -> ValueText.parseTimestamp(text, environment.zone());
        default -> null;
      };
    }
    if (!ScalarType.isNumeric(from)) {
      return from == ScalarType.TIMESTAMP && to == ScalarType.BIGINT ? value : null;
    }
    Number number = (Number) value;
    long whole = number.longValue();
    boolean isInteger = ScalarType.isInteger(from);
    return switch (to) {
      case BOOL -> (isInteger && (whole == 0 || whole == 1)) ? Boolean.valueOf(whole == 1) : null;
      case SMALLINT -> (isInteger && whole == (short) whole) ? Short.valueOf((short) whole) : null;
      case INT -> (isInteger && whole == (int) whole) ? Integer.valueOf((int) whole) : null;
      case BIGINT, TIMESTAMP -> isInteger ? Long.valueOf(whole) : null;
      case FLOAT -> toFloat(number);
      case DOUBLE -> number.doubleValue();
      default -> null;
    };
  }

  /** Rounds the digits, as a file or a request does, rather than the double nearest to them. */
  private static @Nullable Float toFloat(Number number) {
    float value =
        number instanceof Double wide
            ? Float.parseFloat(ValueText.ofDouble(wide))
            : number.floatValue();
    return Float.isInfinite(value) && Double.isFinite(number.doubleValue()) ? null : value;
  }

  private static WindrowException invalidData(Position position, String message) {
    return new WindrowException(ErrorCode.INVALID_DATA, position, message);
  }
}
