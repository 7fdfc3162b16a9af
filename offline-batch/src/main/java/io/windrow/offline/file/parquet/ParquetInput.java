package io.windrow.offline.file.parquet;

import com.google.common.base.Throwables;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowWriter;
import io.windrow.offline.file.Source;
import io.windrow.offline.file.text.BadValue;
import io.windrow.offline.file.text.Cells;
import io.windrow.offline.task.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type.Repetition;
import org.jspecify.annotations.Nullable;

/** Reads the columns that the table has, a row group at a time. */
public final class ParquetInput {
  /** A column of the table; without a descriptor, the file lacks it. */
  private record Field(
      TableColumn column,
      @Nullable ColumnDescriptor descriptor,
      Transfers.@Nullable Transfer transfer) {}

  private final Source source;
  private final RowWriter writer;
  private final List<Page> ready = new ArrayList<>();
  private final PageBuilder pages = new PageBuilder(ready::add);
  private long rowNumber;

  /** Set while the rows' consumer runs, whose failures are not the file's. */
  private boolean delivering;

  private ParquetInput(Source source) {
    this.source = source;
    writer = new RowWriter(source.table().layout());
  }

  public static void read(Source source) throws IOException {
    ParquetInput input = new ParquetInput(source);
    ParquetReadOptions options =
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .withCodecFactory(new Codecs())
            .usePageChecksumVerification(true)
            .build();
    try (ParquetFileReader file =
        ParquetFileReader.open(new LocalInputFile(source.file()), options)) {
      input.read(file);
    } catch (RuntimeException e) {
      if (e instanceof WindrowException || input.delivering) {
        throw e;
      }
      throw new IOException(
          "it is damaged, or is not Parquet: " + Throwables.getRootCause(e).getMessage(), e);
    }
  }

  private void read(ParquetFileReader file) throws IOException {
    MessageType schema = file.getFileMetaData().getSchema();
    int[] places =
        source.requirePlaces(schema.getFields().stream().map(field -> field.getName()).toList());
    List<Field> fields =
        IntStream.range(0, places.length)
            .mapToObj(i -> field(source.table().columns().get(i), schema, places[i]))
            .toList();
    MessageType wanted =
        new MessageType(
            schema.getName(),
            Arrays.stream(places)
                .filter(place -> place >= 0)
                .distinct()
                .mapToObj(schema::getType)
                .toList());
    file.setRequestedSchema(wanted);
    long bytes = Files.size(source.file());
    for (PageReadStore group; (group = file.readNextRowGroup()) != null; group.close()) {
      ColumnReadStoreImpl store =
          new ColumnReadStoreImpl(
              group,
              new DummyRecordConverter(wanted).getRootConverter(),
              wanted,
              file.getFileMetaData().getCreatedBy());
      ColumnReader[] readers =
          fields.stream()
              .map(
                  field ->
                      field.descriptor() == null ? null : store.getColumnReader(field.descriptor()))
              .toArray(ColumnReader[]::new);
      for (long left = group.getRowCount(); left > 0; left--) {
        readRow(fields, readers);
        deliver();
      }
      source
          .progress()
          .readBytes((long) (bytes * (group.getRowCount() / (double) file.getRecordCount())));
    }
    pages.flush();
    deliver();
  }

  private void deliver() {
    if (!ready.isEmpty()) {
      delivering = true;
      Workers.checkCancelled();
      ready.forEach(source.pages());
      ready.clear();
      delivering = false;
    }
  }

  private Field field(TableColumn column, MessageType schema, int place) {
    if (place < 0) {
      return new Field(column, null, null);
    }
    org.apache.parquet.schema.Type stored = schema.getType(place);
    Optional<Transfers.Transfer> transfer =
        stored.isPrimitive() && !stored.isRepetition(Repetition.REPEATED)
            ? Transfers.find(stored.asPrimitiveType(), column, source.options())
            : Optional.empty();
    if (transfer.isEmpty()) {
      throw source.error(
          "column \""
              + column.name()
              + "\" is "
              + column.type()
              + " in the table, and cannot take the file's "
              + (stored.isPrimitive() ? stored : "nested column"));
    }
    return new Field(
        column, schema.getColumnDescription(new String[] {stored.getName()}), transfer.get());
  }

  /** Every reader moves on by one value, also after a bad one. */
  private void readRow(List<Field> fields, ColumnReader[] readers) {
    rowNumber++;
    Source.BadRow bad = null;
    for (int i = 0; i < readers.length; i++) {
      Field field = fields.get(i);
      ColumnReader reader = readers[i];
      try {
        if (field.transfer() == null) {
          Cells.writeDefault(field.column(), writer);
        } else if (reader.getCurrentDefinitionLevel()
            < reader.getDescriptor().getMaxDefinitionLevel()) {
          Cells.writeNull(field.column(), writer);
        } else {
          field.transfer().accept(reader, writer);
        }
      } catch (BadValue e) {
        bad =
            bad != null
                ? bad
                : new Source.BadRow(
                    source.file(),
                    "row " + rowNumber + ", column " + field.column().name(),
                    e.reason(),
                    "");
        writer.writeNull();
      }
      if (reader != null) {
        reader.consume();
      }
    }
    if (bad == null) {
      pages.add(writer);
    } else {
      writer.discard();
      source.badRows().accept(bad);
    }
  }
}
