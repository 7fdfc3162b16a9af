package io.windrow.compiler.parse;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import io.windrow.compiler.grammar.SqlLexer;
import java.util.List;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.Token;

/** Knows the syntax of other engines that is missing here, and how to write the same. */
final class OtherDialects {
  /** An error shows a few words after the one that caused it, which may have passed as an alias. */
  private static final int WORDS_BEFORE = 3;

  private static final int WORDS_AFTER = 2;

  private static final String UPSERT =
      "write INSERT, which replaces the row of its primary key, or INSERT OR IGNORE";

  private static final ImmutableMap<String, String> WAYS =
      ImmutableMap.<String, String>builder()
          .put("within group", "write quantile_cont(x, 0.5), quantile_disc(x, 0.5) or mode(x)")
          .put(
              "distinct on",
              "write QUALIFY row_number() OVER (PARTITION BY k ORDER BY ts DESC) = 1")
          .put("* except", "write * EXCLUDE (...)")
          .put("* replace", "write * EXCLUDE (c), and the new value AS c")
          .put("except", "write WHERE NOT EXISTS (SELECT ...)")
          .put("intersect", "write WHERE EXISTS (SELECT ...)")
          .put("natural join", "write JOIN ... USING (...)")
          .put("groups between", "the frames are ROWS and RANGE")
          .put("exclude ties", "write EXCLUDE CURRENT_TIME")
          .put("exclude group", "write EXCLUDE CURRENT_TIME EXCLUDE CURRENT_ROW")
          .put("respect nulls", "leave RESPECT NULLS out, which is the default")
          .put(") ignore nulls", "write IGNORE NULLS inside the parentheses")
          .put("group by all", "list the keys, by name or by number")
          .put("grouping sets", "write a GROUP BY for each set, with UNION ALL")
          .put("at time zone", "write SET @@time_zone = '...' before the query")
          .put(
              "time zone", "a timestamp is an instant; SET @@time_zone = '...' says how it is read")
          .put("pivot", "write an aggregate with FILTER (WHERE ...) for each value")
          .put(
              "with recursive",
              "a query cannot read itself; a window can carry a value along a key")
          .put("try_cast", "write CAST, which gives NULL for text that does not fit")
          .put("similar to", "write RLIKE")
          .put("select top", "write LIMIT n at the end")
          .put("fetch first", "write LIMIT n")
          .put("materialized view", "write CREATE VIEW, or CREATE TABLE ... AS for a copy")
          .put("or replace table", "write DROP TABLE IF EXISTS first")
          .put("create procedure", "write DEPLOY name SELECT ..., and CALL name (...)")
          .put("on conflict", UPSERT)
          .put("on duplicate", UPSERT)
          .put("insert or replace", UPSERT)
          .put("replace into", UPSERT)
          .put("merge into", UPSERT)
          .put("upsert", UPSERT)
          .put("copy", "write LOAD DATA INFILE, or SELECT ... INTO OUTFILE")
          .put("( both", "write trim(text, characters)")
          .put("( leading", "write ltrim(text, characters)")
          .put("( trailing", "write rtrim(text, characters)")
          .put("any ( select", "write IN (SELECT ...), or compare with the subquery's min or max")
          .put(
              "all ( select",
              "write NOT IN (SELECT ...), or compare with the subquery's min or max")
          .put("- >", "write get_json_object(text, '$.field')")
          .put("- > >", "write get_json_object(text, '$.field')")
          .put("/ /", "write DIV")
          .put("* *", "write pow(x, n)")
          .buildOrThrow();

  private OtherDialects() {}

  /** The end of the message for a syntax error at this token. It may be empty. */
  static String near(List<Token> tokens, Token offending) {
    int at = offending.getTokenIndex();
    String words =
        tokens
            .subList(Math.max(0, at - WORDS_BEFORE), Math.min(tokens.size(), at + WORDS_AFTER + 1))
            .stream()
            .map(token -> Ascii.toLowerCase(token.getText()))
            .collect(Collectors.joining(" ", " ", " "));
    return WAYS.entrySet().stream()
        .filter(way -> words.contains(" " + way.getKey() + " "))
        .findFirst()
        .map(way -> ". Here, " + way.getValue())
        .orElse(
            offending.getType() == SqlLexer.ORDER && isInCall(tokens, at)
                ? ". Here, an aggregate takes its order from its window; arg_max(x, ts) and last_k(x, n) give the newest values"
                : "");
  }

  private static boolean isInCall(List<Token> tokens, int at) {
    for (int depth = 0, i = at; i > 0; i--) {
      depth += tokens.get(i).getType() == Tokens.CLOSING ? 1 : 0;
      if (tokens.get(i).getType() == Tokens.OPENING && depth-- == 0) {
        return !Tokens.isReserved(tokens.get(i - 1).getText());
      }
    }
    return false;
  }
}
