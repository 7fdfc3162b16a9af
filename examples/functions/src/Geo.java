import io.windrow.api.function.SqlFunction;

/** A scalar function. */
public final class Geo {
  private static final double EARTH_RADIUS_KM = 6371;

  private Geo() {}

  /** StrictMath gives the same bits on every machine, so a backfill and a node agree. */
  @SqlFunction(names = "haversine_km", description = "The distance between two points in degrees.")
  public static double haversineKm(double lat1, double lon1, double lat2, double lon2) {
    double north = StrictMath.sin(Math.toRadians(lat2 - lat1) / 2);
    double east = StrictMath.sin(Math.toRadians(lon2 - lon1) / 2);
    double narrowing = StrictMath.cos(Math.toRadians(lat1)) * StrictMath.cos(Math.toRadians(lat2));
    double chord = Math.sqrt(north * north + narrowing * east * east);
    return 2 * EARTH_RADIUS_KM * StrictMath.asin(Math.min(1, chord));
  }
}
