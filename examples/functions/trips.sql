-- Uses the functions in src/. docs/extending.md says how to build their jar.
CREATE FUNCTION haversine_km OPTIONS (file = 'trips.jar', class = 'Geo');
CREATE AGGREGATE FUNCTION longest_gap OPTIONS (file = 'trips.jar', class = 'LongestGap');

CREATE TABLE trips (driver string, ts timestamp, lat1 double, lon1 double, lat2 double, lon2 double);

SELECT driver,
       round(sum(haversine_km(lat1, lon1, lat2, lon2)) OVER today, 1) AS km_today,
       longest_gap(ts) OVER today AS longest_break
FROM trips
WINDOW today AS (PARTITION BY driver ORDER BY ts ROWS_RANGE 12h PRECEDING);
