package io.windrow.compiler.parse;

import com.google.common.base.Ascii;
import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Name;
import io.windrow.core.error.Warnings;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.jspecify.annotations.Nullable;

/** Finds what parses, but is dropped or read as something else than it is in other dialects. */
final class Misreadings {
  private static final Set<String> JOIN_WORDS =
      Set.of("asof", "natural", "semi", "anti", "positional", "any");
  private static final Set<String> POSTFIX_WORDS = Set.of("isnull", "notnull");
  private static final Pattern TIME_UNIT =
      Pattern.compile("(millisecond|second|minute|hour|day|week|month|year)s?");

  private final Warnings warnings = new Warnings();
  private final Set<String> qualifiers = new HashSet<>();
  private final List<Name> joinWords = new ArrayList<>();

  private Misreadings() {}

  static List<String> in(SqlParser.StatementContext statement) {
    Misreadings found = new Misreadings();
    Deque<ParseTree> open = new ArrayDeque<>(List.of(statement));
    while (!open.isEmpty()) {
      ParseTree next = open.pop();
      found.check(next);
      for (int child = next.getChildCount() - 1; child >= 0; child--) {
        open.push(next.getChild(child));
      }
    }
    found.joinWords.stream()
        .filter(word -> !found.qualifiers.contains(word.text()))
        .forEach(
            word ->
                found.warnings.add(
                    word.position(),
                    word
                        + " is no kind of join here, and is read as the table's alias; an ASOF JOIN needs an inequality, and the others are written with USING or EXISTS"));
    return found.warnings.all();
  }

  private void check(ParseTree node) {
    if (node instanceof SqlParser.SelectItemContext item) {
      selectItem(item);
    } else if (node instanceof SqlParser.ColumnContext column && column.name().size() > 1) {
      qualifiers.add(Tokens.name(column.name(0)).text());
    } else if (node instanceof SqlParser.FromItemContext item
        && JOIN_WORDS.contains(bare(item.alias()))
        && FromBuilder.wordOfJoin(item).isEmpty()) {
      joinWords.add(Tokens.name(item.alias()));
    } else if (node instanceof SqlParser.LiteralContext literal
        && literal.DURATION() != null
        && literal.getText().endsWith("M")) {
      warn(
          literal,
          literal.getText() + " is minutes; write m for those, and days for months, as in 90d");
    } else if (node instanceof SqlParser.TypeContext type && type.INTEGER() != null) {
      sizedType(type);
    } else if (node instanceof SqlParser.WindowContext window
        && window.windowAttribute().stream()
                .filter(attribute -> attribute.MAXSIZE() != null)
                .count()
            > 1) {
      warn(window, "only the last MAXSIZE of a window counts; leave the others out");
    } else if (node instanceof SqlParser.OptionsClauseContext options
        && (options.getParent() instanceof SqlParser.DeleteContext
            || options.getParent() instanceof SqlParser.DropTableContext)) {
      warn(options, "these OPTIONS change nothing; leave them out");
    }
  }

  private void selectItem(SqlParser.SelectItemContext item) {
    if (item.expression() == null) {
      item.name().forEach(name -> qualifiers.add(Tokens.name(name).text()));
      return;
    }
    String alias = bare(item.alias());
    Token last = item.expression().getStop();
    boolean afterNumber = Literals.isNumber(last) || last.getType() == SqlLexer.DURATION;
    if (POSTFIX_WORDS.contains(alias)) {
      warn(item.alias(), alias + " is read as the column's alias; write IS NULL or IS NOT NULL");
    } else if (!alias.isEmpty()
        && afterNumber
        && (last.getStopIndex() + 1 == item.alias().getStart().getStartIndex()
            || TIME_UNIT.matcher(alias).matches())) {
      warn(
          item.alias(),
          "\""
              + item.alias().getText()
              + "\" is read as the column's alias, not as a unit of "
              + last.getText()
              + "; an interval is a whole number with ms, s, m, h or d, and an alias can follow AS");
    }
  }

  /** The length of a text column is a common habit, and no value is lost by it. */
  private void sizedType(SqlParser.TypeContext type) {
    Type meant = ExpressionBuilder.type(type);
    long size = Literals.integer(type.INTEGER().getSymbol());
    if (meant == ScalarType.STRING
        ? type.getParent() instanceof SqlParser.CastContext
        : meant == ScalarType.TIMESTAMP ? size != 3 : meant == ScalarType.FLOAT && size > 24) {
      warn(
          type,
          "the size in "
              + Tokens.text(type)
              + " changes nothing: this is a plain "
              + meant
              + "; leave the size out");
    }
  }

  /** An alias without AS and without backticks, in lower case; otherwise empty. */
  private static String bare(SqlParser.@Nullable AliasContext alias) {
    return alias == null
            || alias.plainName() == null
            || alias.plainName().QUOTED_IDENTIFIER() != null
        ? ""
        : Ascii.toLowerCase(alias.getText());
  }

  private void warn(ParserRuleContext context, String text) {
    warnings.add(Tokens.position(context), text);
  }
}
