CREATE TABLE t (k string, day date, v int);
INSERT INTO t VALUES ('a', '2024-02-28', 1), ('a', '2024-02-29', 2), ('a', '2024-02-29', 4), ('a', '2024-03-01', 8), ('a', '2024-03-04', 16)

SELECT day,
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE 1d PRECEDING),
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE BETWEEN 3d PRECEDING AND 1d PRECEDING),
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS 1 PRECEDING EXCLUDE CURRENT_TIME)
FROM t
----
2024-02-28 | 1 | NULL | 1
2024-02-29 | 3 | 1 | 3
2024-02-29 | 7 | 1 | 5
2024-03-01 | 14 | 7 | 12
2024-03-04 | 16 | 8 | 24

-- In New York, 9 March 2025 has 23 hours and 2 November has 25.
SET @@time_zone = 'America/New_York';
CREATE TABLE days (k string, day date, v int);
INSERT INTO days VALUES ('spring', '2025-03-08', 1), ('spring', '2025-03-09', 2), ('spring', '2025-03-10', 4),
  ('autumn', '2025-11-01', 1), ('autumn', '2025-11-02', 2), ('autumn', '2025-11-03', 4)

SELECT day,
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE 1d PRECEDING),
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE BETWEEN 2d PRECEDING AND 1d PRECEDING)
FROM days
----
2025-03-08 | 1 | NULL
2025-03-09 | 3 | 1
2025-03-10 | 6 | 3
2025-11-01 | 1 | NULL
2025-11-02 | 3 | 1
2025-11-03 | 6 | 3

SELECT day,
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE 2d OPEN PRECEDING),
  sum(v) OVER (PARTITION BY k ORDER BY day ROWS_RANGE BETWEEN 2d PRECEDING AND 1d OPEN PRECEDING)
FROM days
----
2025-03-08 | 1 | NULL
2025-03-09 | 3 | NULL
2025-03-10 | 6 | 1
2025-11-01 | 1 | NULL
2025-11-02 | 3 | NULL
2025-11-03 | 6 | 1

-- On a timestamp, 1d is always 24 hours.
CREATE TABLE moments (k string, ts timestamp, v int);
INSERT INTO moments VALUES ('a', '2025-11-02 00:00:00', 1), ('a', '2025-11-02 23:00:00', 2), ('a', '2025-11-03 00:00:00', 4);
SELECT sum(v) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 1d PRECEDING), sum(v) OVER (PARTITION BY k, date(ts) ORDER BY ts) FROM moments
----
1 | 1
3 | 3
6 | 4
