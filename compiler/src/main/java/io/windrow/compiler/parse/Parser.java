package io.windrow.compiler.parse;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.core.catalog.View;
import io.windrow.core.error.Limits;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;

/** Parses SQL. It recurses as deep as the text nests, so it needs a thread with a large stack. */
public final class Parser {
  /** A level of nesting in the text takes at most this many rules of the grammar. */
  private static final int RULES_PER_LEVEL = 6;

  private Parser() {}

  /** The statements of a script, which are separated by semicolons. */
  public static List<ParsedStatement> script(String sql, boolean ansiQuotes) {
    checkLength(sql);
    return parse(CharStreams.fromString(AnsiQuotes.rewrite(sql, ansiQuotes)), SqlParser::script)
        .statement()
        .stream()
        .map(StatementBuilder::build)
        .toList();
  }

  public static Expression expression(String sql) {
    return new QueryBuilder()
        .expressions()
        .build(parse(CharStreams.fromString(sql), SqlParser::singleExpression).expression());
  }

  /** The query of a view. Its positions name the view. */
  public static Query view(View view) {
    return new QueryBuilder()
        .query(parse(CharStreams.fromString(view.sql(), view.name()), SqlParser::query));
  }

  /** Whether the text has the name in front of a parenthesis. */
  public static boolean calls(String sql, String function) {
    return precedes(sql, function, "(");
  }

  /** Whether it has the name in front of a dot. */
  static boolean qualifies(String sql, String name) {
    return precedes(sql, Ascii.toLowerCase(name), ".");
  }

  private static boolean precedes(String sql, String name, String sign) {
    List<String> words =
        new SqlLexer(CharStreams.fromString(sql))
            .getAllTokens().stream()
                .map(token -> Ascii.toLowerCase(token.getText().replace("`", "")))
                .toList();
    return Collections.indexOfSubList(words, List.of(name, sign)) >= 0;
  }

  /** Whether the text has the name as a word. */
  public static boolean names(String sql, String name) {
    return new SqlLexer(CharStreams.fromString(sql))
        .getAllTokens().stream().anyMatch(token -> token.getText().equals(SqlText.name(name)));
  }

  /** The dialect's keywords, in upper case. */
  public static List<String> keywords() {
    return IntStream.rangeClosed(1, SqlLexer.VOCABULARY.getMaxTokenType())
        .mapToObj(SqlLexer.VOCABULARY::getLiteralName)
        .filter(word -> word != null && word.matches("'[A-Z_]+'"))
        .map(word -> word.replace("'", ""))
        .toList();
  }

  /** Whether the text ends with a semicolon that is outside any string, name or comment. */
  public static boolean endsStatement(String sql) {
    List<? extends Token> tokens = new SqlLexer(CharStreams.fromString(sql)).getAllTokens();
    return !tokens.isEmpty()
        && tokens.get(tokens.size() - 1).getText().equals(";")
        && tokens.stream().noneMatch(SyntaxErrors::isUnclosed);
  }

  private static void checkLength(String sql) {
    if (sql.length() > Limits.STATEMENT_CHARS) {
      throw Limits.exceeded("the length of the SQL text", Limits.STATEMENT_CHARS);
    }
  }

  private static <T> T parse(CharStream sql, Function<SqlParser, T> rule) {
    SqlLexer lexer = new SqlLexer(sql);
    lexer.removeErrorListeners();
    CommonTokenStream tokens = new CommonTokenStream(lexer);
    tokens.fill();
    checkParentheses(tokens.getTokens());
    // SLL prediction is fast, and right whenever it succeeds.
    try {
      return rule.apply(parser(tokens, PredictionMode.SLL));
    } catch (ParseCancellationException first) {
      try {
        return rule.apply(parser(tokens, PredictionMode.LL));
      } catch (ParseCancellationException second) {
        throw SyntaxErrors.describe(
            (RecognitionException) requireNonNull(second.getCause()), tokens.getTokens());
      }
    }
  }

  /** Prediction looks ahead through parentheses before any rule is entered, so they come first. */
  private static void checkParentheses(List<Token> tokens) {
    int depth = 0;
    for (Token token : tokens) {
      if (token.getType() == Tokens.OPENING && ++depth > Limits.NESTING_DEPTH) {
        throw Tokens.tooDeep(token);
      } else if (token.getType() == Tokens.CLOSING) {
        depth--;
      }
    }
  }

  private static SqlParser parser(CommonTokenStream tokens, PredictionMode mode) {
    tokens.seek(0);
    SqlParser parser = new DepthBoundParser(tokens);
    parser.removeErrorListeners();
    parser.setErrorHandler(new BailErrorStrategy());
    parser.getInterpreter().setPredictionMode(mode);
    return parser;
  }

  private static final class DepthBoundParser extends SqlParser {
    private int depth;

    DepthBoundParser(CommonTokenStream tokens) {
      super(tokens);
    }

    @Override
    public void enterRule(ParserRuleContext context, int state, int rule) {
      descend();
      super.enterRule(context, state, rule);
    }

    @Override
    public void enterRecursionRule(ParserRuleContext context, int state, int rule, int precedence) {
      descend();
      super.enterRecursionRule(context, state, rule, precedence);
    }

    @Override
    public void exitRule() {
      depth--;
      super.exitRule();
    }

    @Override
    public void unrollRecursionContexts(ParserRuleContext parent) {
      depth--;
      super.unrollRecursionContexts(parent);
    }

    private void descend() {
      if (++depth > RULES_PER_LEVEL * (Limits.NESTING_DEPTH + 2)) {
        throw Tokens.tooDeep(getCurrentToken());
      }
    }
  }
}
