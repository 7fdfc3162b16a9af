package io.windrow.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.windrow.core.error.Limits;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.option.Names;
import io.windrow.formats.schema.Evidence;
import io.windrow.formats.schema.Survey;
import io.windrow.formats.store.StoredFile;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.formats.value.JsonValues;
import io.windrow.formats.value.Look;
import io.windrow.formats.value.Looks;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;

/** Looks at every value of a JSON file, to infer its columns. An object is kept as its text. */
public final class JsonSurvey {
  private final Looks looks;
  private final Survey survey;

  private JsonSurvey(FileOptions options, Survey survey) {
    looks = new Looks(FileOptions.withDecimalPoints(options.zone()), false);
    this.survey = survey;
  }

  public static void run(StoredFile file, FileOptions options, Survey survey) throws IOException {
    JsonSurvey rows = new JsonSurvey(options, survey);
    survey.start(List.of());
    Records.forEach(
        file,
        options,
        new Progress(),
        null,
        row -> {
          Workers.checkCancelled();
          try {
            rows.add(row.text(), () -> "line " + row.line() + " of " + file.location());
          } catch (IOException e) {
            if (options.rejects().isEmpty()) {
              throw file.error("line " + row.line() + ": " + JsonInput.cause(e));
            }
          }
        });
  }

  private void add(String row, Supplier<String> place) throws IOException {
    try (JsonParser json = JsonValues.FACTORY.createParser(row)) {
      if (!json.nextToken().isStructStart()) {
        throw new IOException("a row is an object or an array");
      }
      boolean byName = json.isExpectedStartObjectToken();
      for (int count = 0; !json.nextValue().isStructEnd(); count++) {
        add(
            json,
            survey.column(
                byName && !json.currentName().isEmpty()
                    ? json.currentName()
                    : Names.ofPlace(byName ? 0 : count)),
            0,
            place);
      }
    }
  }

  private void add(JsonParser json, Evidence column, int depth, Supplier<String> place)
      throws IOException {
    JsonToken token = json.currentToken();
    if (token == JsonToken.START_ARRAY && depth < Limits.COLUMN_DEPTH) {
      Evidence elements = column.elements();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        add(json, elements, depth + 1, place);
      }
    } else if (token.isStructStart()) {
      json.skipChildren();
      column.add(Look.CODE, "", place);
    } else if (token == JsonToken.VALUE_STRING) {
      // A number in quotes is meant as text. Times have no other form.
      String text = json.getText();
      Look look = depth > 0 || column.isText() ? Look.TEXT : looks.of(text);
      if (look.isTyped() && !look.isTime()) {
        column.quoted(look);
      } else {
        column.add(look.isTime() || text.isEmpty() ? look : Look.TEXT, text, place);
      }
    } else if (token != JsonToken.VALUE_NULL) {
      Look look = looks.of(json.getText());
      boolean isFloating = token == JsonToken.VALUE_NUMBER_FLOAT && (look != Look.GAP || depth > 0);
      column.add(isFloating ? Look.FRACTION : look, json.getText(), place);
    }
  }
}
