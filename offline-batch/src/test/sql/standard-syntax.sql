CREATE TABLE t (id int, Key string, ts timestamp, day date, v double);
INSERT INTO t VALUES (1, 'a', '2025-01-31 10:00:00', '2025-01-31', 1.5), (2, 'a', '2025-02-01 10:00:00', '2025-02-01', NULL)

SELECT ts + INTERVAL 1 MONTH, day - INTERVAL '1 day 01:30', ts - INTERVAL (id) HOUR, INTERVAL '1.5' WEEK + ts, ts > DATE '2025-02-01' FROM t
----
2025-02-28 10:00:00 | 2025-01-29 22:30:00 | 2025-01-31 09:00:00 | 2025-02-10 22:00:00 | false
2025-03-01 10:00:00 | 2025-01-30 22:30:00 | 2025-02-01 08:00:00 | 2025-02-11 22:00:00 | true

SELECT id::text || '!', -v::real, id::double precision, [id]::bigint[], extract(month FROM day), v IS NOT DISTINCT FROM NULL FROM t
----
1! | -1.5 | 1.0 | [1] | 1 | false
2! | NULL | 2.0 | [2] | 2 | true

SELECT ID * 2 AS twice, twice + 1 AS id, id AS own, T.KEY FROM T WHERE Twice > 2
----
4 | 5 | 2 | a

SELECT a + 1 AS b, 2 AS a FROM t
---- error
unknown column "a"

SELECT ab FROM (SELECT id AS Ab, v AS aB FROM t)
---- error
ambiguous

SELECT * EXCLUDE (key, ts, day) FROM t
----
1 | 1.5
2 | NULL

SELECT * EXCLUDE (vv) FROM t
---- error
no column "vv" to exclude

SELECT count(*) OVER (ORDER BY ts RANGE INTERVAL 1 MONTH PRECEDING) FROM t
---- error
INTERVAL 30 DAY

SELECT ts + INTERVAL '3 fortnights' FROM t
---- error
is no interval

SELECT count(*) OVER (w ORDER BY ts RANGE '12 hours' PRECEDING) FROM t WINDOW w AS (PARTITION BY key)
----
1
1

SELECT lead(id) OVER (ORDER BY ts) FROM t
----
2
NULL
---- not served
lead reads a later row

SELECT rank() OVER (ORDER BY ts) FROM t
----
1
2
---- not served
a rank places a row

SELECT id FROM t WHERE row_number() OVER (ORDER BY ts) = 1
---- error
QUALIFY

SELECT ts < now(), current_date > day FROM t
----
true | true
true | true
---- warnings
now() is the time at which a backfill runs

CREATE TABLE lateral (interval int, range int, filter int, qualify int, using int, view int, asof int, ignore int, precision int, days int);
INSERT INTO lateral VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9, 10)

SELECT interval - 1 AS hour, range, count(filter) OVER range filter2, qualify, using, view + ignore + precision + days, asof.asof FROM lateral asof WINDOW range AS (ORDER BY range ROWS 1 PRECEDING)
----
0 | 2 | 1 | 4 | 5 | 33 | 7

SELECT asof.id FROM t asof LEFT JOIN lateral qualify ON asof.id = qualify.interval AND asof.id < range
----
1
2

SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY v) FROM t
---- error
write quantile_cont(x, 0.5)

SELECT DISTINCT ON (key) * FROM t
---- error
QUALIFY row_number()

SELECT id FROM t EXCEPT SELECT id FROM t
---- error
NOT EXISTS

SELECT first(v ORDER BY ts) FROM t
---- error
arg_max(x, ts)

SELECT to_char(ts, 'YYYY') FROM t
---- error
date_format(time

SELECT * FROM t, lateral WHERE id = view
---- error
JOIN ... ON

SELECT * FROM t ANTI JOIN lateral ON id = view
---- error
NOT EXISTS
