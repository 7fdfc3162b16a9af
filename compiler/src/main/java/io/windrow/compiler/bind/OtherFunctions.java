package io.windrow.compiler.bind;

import java.util.Optional;

/** Knows functions of other engines that are missing here, and how to write the same. */
final class OtherFunctions {
  private OtherFunctions() {}

  static Optional<String> wayToWrite(String name) {
    return Optional.ofNullable(
        switch (name) {
          case "percentile",
              "percentile_cont",
              "percentile_approx",
              "approx_percentile",
              "approx_quantile" ->
              "quantile_cont(x, 0.5)";
          case "percentile_disc" -> "quantile_disc(x, 0.5)";
          case "collect_list" -> "array_agg(x)";
          case "group_concat", "listagg" -> "string_agg(x, ',')";
          case "countif" -> "count_if(condition)";
          case "sumif", "sum_if" -> "sum(x) FILTER (WHERE condition)";
          case "product" -> "exp(sum(ln(x)))";
          case "date_add", "dateadd", "date_sub", "timestampadd" ->
              "time + INTERVAL 7 DAY, or with a minus";
          case "age", "timestampdiff" ->
              "date_diff('day', start, end), or end - start for milliseconds";
          case "to_char" -> "date_format(time, '%Y-%m-%d')";
          case "to_date", "strptime", "str_to_date" ->
              "CAST(text AS timestamp), for text in ISO form";
          case "from_unixtime" -> "to_timestamp(seconds)";
          case "getdate", "sysdate", "current_timestamp" -> "now()";
          case "today", "curdate", "current_date" -> "date(now())";
          case "json_extract", "json_extract_string", "json_value" ->
              "get_json_object(text, '$.field')";
          case "unnest", "explode" ->
              "an aggregate of the array, such as sum(a), or one element, a[0]";
          case "cardinality" -> "size(a)";
          case "list_contains", "any" -> "array_contains(a, x)";
          case "iff", "iif" -> "if(condition, yes, no)";
          case "random", "rand", "hash" -> "hash64(id), which is the same in every run";
          default -> null;
        });
  }
}
