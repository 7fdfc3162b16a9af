import org.apache.spark.sql.SparkSession;

/**
 * Runs a query over a Parquet file in Spark, and prints the seconds. The arguments are a small file
 * to warm up on, the input, the output and the query.
 */
public final class Job {
  private Job() {}

  public static void main(String[] arguments) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", 8)
            .getOrCreate();
    for (int input = 0; input < 2; input++) {
      System.out.println("started");
      long start = System.nanoTime();
      spark.read().parquet(arguments[input]).createOrReplaceTempView("t");
      spark.sql(arguments[3]).write().mode("overwrite").parquet(arguments[2]);
      System.out.println("seconds " + (System.nanoTime() - start) / 1e9);
    }
    System.exit(0);
  }
}
