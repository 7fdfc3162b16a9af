package io.windrow.ops.shell;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import io.windrow.core.error.WindrowException;
import io.windrow.ops.client.Connection;
import io.windrow.ops.console.Console;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser.ParseContext;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.utils.AttributedString;

/** The conversation at a terminal. */
final class Shell {
  private static final Pattern PLACE = Pattern.compile("^line (\\d{1,9}):(\\d{1,9}): ");
  private static final Pattern LEAVE = Pattern.compile("(?i)\\s*(quit|exit)\\s*;?\\s*");

  private final Connection connection;
  private final Terminal terminal;
  private final Runner runner;
  private final Completions completions;
  private final LineReader reader;

  Shell(Connection connection, Runner.Style style, Terminal terminal, Path history) {
    this.connection = connection;
    this.terminal = terminal;
    runner = new Runner(connection, style, terminal.output(), this::say);
    completions = new Completions(connection);
    reader =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .parser(new Statements())
            .completer(completions)
            .variable(LineReader.HISTORY_FILE, history)
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P -> ")
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .build();
  }

  /** A statement goes on until its semicolon, and a word to complete ends at any punctuation. */
  private static final class Statements extends DefaultParser {
    Statements() {
      setQuoteChars(new char[0]);
      setEscapeChars(new char[0]);
    }

    @Override
    public boolean isDelimiterChar(CharSequence text, int at) {
      return !Character.isLetterOrDigit(text.charAt(at)) && text.charAt(at) != '_';
    }

    @Override
    public ParsedLine parse(String text, int cursor, ParseContext context) {
      if (context == ParseContext.ACCEPT_LINE
          && !text.isBlank()
          && !LEAVE.matcher(text).matches()
          && !io.windrow.compiler.parse.Parser.endsStatement(text)) {
        throw new EOFError(-1, -1, "a semicolon ends the statement");
      }
      return super.parse(text, cursor, context);
    }
  }

  void converse() {
    say(
        "End a statement with a semicolon. Tab completes, Ctrl-C cancels, and Ctrl-D or quit leaves.");
    while (true) {
      try {
        // In a prompt, JLine reads a percent sign as a directive.
        String typed =
            reader.readLine(
                Console.printable(requireNonNullElse(connection.session().database(), "windrow"))
                        .replace("%", "%%")
                    + "> ");
        if (LEAVE.matcher(typed).matches()) {
          return;
        }
        run(typed);
      } catch (UserInterruptException e) {
        // Ctrl-C drops what was typed.
      } catch (EndOfFileException e) {
        return;
      }
    }
  }

  private void run(String typed) {
    Thread shell = Thread.currentThread();
    Terminal.SignalHandler before =
        terminal.handle(Terminal.Signal.INT, signal -> connection.cancel(shell));
    try {
      runner.run(typed);
    } catch (WindrowException e) {
      say("error: " + e.getMessage() + caret(typed, requireNonNull(e.getMessage())));
    } finally {
      terminal.handle(Terminal.Signal.INT, before);
      Thread.interrupted();
      completions.forget();
    }
  }

  /** The line that an error names, with a mark under its place. */
  private static String caret(String typed, String message) {
    Matcher place = PLACE.matcher(message);
    if (!place.find()) {
      return "";
    }
    String line =
        Splitter.on('\n')
            .splitToStream(typed)
            .skip(Integer.parseInt(place.group(1)) - 1L)
            .findFirst()
            .orElse("")
            .replace('\t', ' ');
    int column =
        Math.min(Integer.parseInt(place.group(2)) - 1, line.codePointCount(0, line.length()));
    return "\n  "
        + line
        + "\n  "
        + " "
            .repeat(
                new AttributedString(
                        Console.printable(line.substring(0, line.offsetByCodePoints(0, column))))
                    .columnLength())
        + "^";
  }

  private void say(String text) {
    Console.print(terminal.output(), Console.printable(text) + "\n");
  }
}
