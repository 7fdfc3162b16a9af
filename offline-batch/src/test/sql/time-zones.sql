-- The moments are 2024-12-31 20:00 and 2025-01-01 02:00 in UTC.
CREATE TABLE t (id int, k string, ts timestamp, day date);
INSERT INTO t VALUES (1, 'a', 1735675200000, '2025-01-01'), (2, 'a', '2025-01-01 02:00:00', '2025-01-01')

SELECT ts, year(ts), hour(ts), count(*) OVER (PARTITION BY date(ts) ORDER BY ts) FROM t
----
2024-12-31 20:00:00 | 2024 | 20 | 1
2025-01-01 02:00:00 | 2025 | 2 | 1

SET @@time_zone = '+08:00';
SELECT ts, year(ts), hour(ts), count(*) OVER (PARTITION BY date(ts) ORDER BY ts) FROM t
----
2025-01-01 04:00:00 | 2025 | 4 | 1
2025-01-01 10:00:00 | 2025 | 10 | 2

-- A date is its local midnight. Epoch values do not move.
SELECT day, bigint(timestamp(day)), ts >= day, unix_timestamp(ts), date_format(ts, '%H %z'), string(ts) FROM t WHERE id = 1
----
2025-01-01 | 1735660800000 | true | 1735675200 | 04 +0800 | 2025-01-01 04:00:00

-- Text is in the session's zone unless it has an offset.
SELECT id, ts = '2025-01-01 04:00:00', ts = '2025-01-01T02:00:00Z' FROM t
----
1 | true | false
2 | false | true

INSERT INTO t VALUES (3, 'a', '2025-01-02 08:00:00', NULL);
SET @@time_zone = 'UTC';
SELECT ts FROM t WHERE id = 3
----
2025-01-02 00:00:00

-- In Paris, clocks go from 02:00 to 03:00 on 30 March 2025.
SET @@time_zone = 'Europe/Paris';
CREATE TABLE change (id int, ts timestamp);
INSERT INTO change VALUES (1, '2025-03-30 01:30:00');
SELECT ts + 1h, ts + 1d, date_format(ts, '%z'), date_format(ts + 1h, '%z'), datediff(date(ts + 22h), date(ts)) FROM change
----
2025-03-30 03:30:00 | 2025-03-31 02:30:00 | +0100 | +0200 | 1

SET @@time_zone = 'Mars/Olympus'
---- error
unknown time zone "Mars/Olympus"
