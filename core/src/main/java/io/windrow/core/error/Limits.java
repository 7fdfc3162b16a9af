package io.windrow.core.error;

/** Every bound that a caller can run into, with its reason. */
public final class Limits {
  /** Some limits shrink with a small heap, so that a call within them cannot exhaust it. */
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** A row travels whole in journal events and between nodes. */
  public static final int ROW_BYTES = 8 << 20;

  /** A row's header holds its schema version in one byte. */
  public static final int SCHEMA_VERSIONS = 255;

  /** Production scripts reach 100 KB; long INSERT statements are the reason for the rest. */
  public static final int STATEMENT_CHARS = (int) Math.min(16 << 20, HEAP / 1_024);

  /** Parsing takes up to this much heap for each character of a statement. */
  public static final int HEAP_PER_STATEMENT_CHAR = 256;

  /** The compiler recurses over expressions and subqueries. */
  public static final int NESTING_DEPTH = 1_000;

  /** BETWEEN, IN and CASE repeat their subject, so a short text can stand for a huge expression. */
  public static final int EXPRESSION_PARTS = 1_000_000;

  /** WITH queries are expanded at each use, so a short script can name very many tables. */
  public static final int QUERY_RELATIONS = 5_000;

  /** A generated script can repeat one mistake thousands of times. */
  public static final int WARNINGS = 100;

  /** A result is held in memory until it is sent. Larger ones belong in a file. */
  public static final int RESULT_ROWS = 1_000_000;

  /** Each row is stored, and written to the binlog, once per index. */
  public static final int INDEXES_PER_TABLE = 200;

  /** The most shards that a store may have. */
  public static final int SHARDS = 1_024;

  /**
   * An entity's address has its key, and cannot be cut in chunks. A larger key is only read in
   * place.
   */
  public static final int ENTITY_KEY_BYTES = 16 << 10;

  /** A request's body is parsed in memory. Larger loads belong in a file. */
  public static final int BODY_BYTES = (int) Math.min(64 << 20, HEAP / 32);

  /** No body of the API nests deeper than four. */
  public static final int JSON_DEPTH = 100;

  /** Arrays and maps within each other in a column, whose rows have to fit in JSON. */
  public static final int COLUMN_DEPTH = 32;

  /** The different values that one aggregate may hold, each some hundred bytes. */
  public static final int AGGREGATE_VALUES = (int) Math.min(100_000_000, HEAP / 1_024);

  /** A result that an embedded caller gets is held in memory, encoded and as objects. */
  public static final int RESULT_BYTES = (int) Math.min(256 << 20, HEAP / 16);

  /** A result that goes out over HTTP waits on disk. */
  public static final long STREAMED_RESULT_BYTES = 2L << 30;

  /** The answer to a request is one array. */
  public static final int ANSWER_BYTES = 512 << 20;

  /** What a LEFT JOIN finds for one request row is built before it is charged to the call. */
  public static final int MATCHES_BYTES = (int) Math.min(256 << 20, HEAP / 64);

  /**
   * The columns that files can stand for. JSON whose fields are data, such as ids, would have no
   * end of them.
   */
  public static final int INFERRED_COLUMNS = 20_000;

  /** The folders of one partitioned output. More are a sign of partitioning by a key or a time. */
  public static final int OUTPUT_PARTITIONS = 10_000;

  private Limits() {}

  public static void checkAggregate(int values) {
    if (values > AGGREGATE_VALUES) {
      throw exceeded("the number of values in the state of an aggregate", AGGREGATE_VALUES);
    }
  }

  public static WindrowException exceeded(String what, long limit) {
    return new WindrowException(ErrorCode.LIMIT_EXCEEDED, what + " is over the limit of " + limit);
  }

  /**
   * How many idempotency keys each of so many shards remembers, at some 200 bytes each. A retry has
   * to come before they are used up.
   */
  public static int idempotencyKeysPerShard(int shards) {
    return (int) Math.min(20_000, HEAP / 2_048 / shards);
  }

  /** The answers that each shard keeps for retries of requests that store. All are on the heap. */
  public static int answerBytesPerShard(int shards) {
    return (int) Math.min(4 << 20, HEAP / 64 / shards);
  }

  /**
   * The history that waits in each shard for its file. Beyond it, writes that keep history wait.
   */
  public static long unfiledBytesPerShard(int shards) {
    return Math.min(16 << 20, HEAP / 16 / shards);
  }
}
