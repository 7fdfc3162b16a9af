CREATE TABLE t (id int, k string, c string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 'x', 1000, 1), (2, 'b', 'x', 2000, 2), (3, 'a', 'y', 3000, 4), (4, 'A', 'x', 4000, 8), (5, 'a', 'x', 5000, 16)

SELECT id, sum(v) OVER by_k, sum(v) OVER by_c, sum(v) OVER by_both, sum(v) OVER same FROM t
WINDOW by_k AS (PARTITION BY k ORDER BY ts), by_c AS (PARTITION BY c ORDER BY ts), by_both AS (PARTITION BY k, c ORDER BY ts), same AS by_k
----
1 | 1 | 1 | 1 | 1
2 | 2 | 3 | 2 | 2
3 | 5 | 4 | 4 | 5
4 | 8 | 11 | 8 | 8
5 | 21 | 27 | 17 | 21

SELECT id, sum(v) OVER (ORDER BY ts ROWS 1 PRECEDING), sum(v) OVER (PARTITION BY lower(k) ORDER BY ts) FROM t
----
1 | 1 | 1
2 | 3 | 2
3 | 6 | 5
4 | 12 | 13
5 | 24 | 29

-- One expression can mix windows and the current row.
SELECT id, sum(v) OVER (PARTITION BY c ORDER BY ts) - sum(v) OVER (PARTITION BY k ORDER BY ts) + v FROM t
----
1 | 1
2 | 3
3 | 3
4 | 11
5 | 22

-- The OVER of a function is that of the aggregates inside.
SELECT id, identity(max(v) - min(v)) OVER w, round(avg(v)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 0 | 1.0
2 | 0 | 2.0
3 | 3 | 3.0
4 | 0 | 8.0
5 | 15 | 7.0

-- With no UNION, INSTANCE_NOT_IN_WINDOW leaves the current row alone.
SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts INSTANCE_NOT_IN_WINDOW) FROM t WHERE k = 'a'
----
1 | 1
3 | 4
5 | 16

-- A window over a window's results.
SELECT id, sum(s) OVER (PARTITION BY c ORDER BY ts ROWS 1 PRECEDING)
FROM (SELECT id, c, ts, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t)
----
1 | 1
2 | 3
3 | 5
4 | 10
5 | 29

-- The outer window holds only the rows that pass a filter on the inner one.
SELECT id, sum(v) OVER (PARTITION BY c ORDER BY ts)
FROM (SELECT *, count(*) OVER (PARTITION BY k ORDER BY ts) AS n FROM t) WHERE n != 2
----
1 | 1
2 | 3
4 | 11
5 | 27

CREATE TABLE rates (c string, ts timestamp, rate int);
INSERT INTO rates VALUES ('x', 0, 10), ('x', 4500, 100)

-- Each row of the frame is joined as of its own time.
SELECT id, sum(v * rate) OVER w, count(rate) OVER w
FROM t LAST JOIN rates ORDER BY rates.ts ON t.c = rates.c AND rates.ts <= t.ts
WINDOW w AS (PARTITION BY k ORDER BY t.ts)
----
1 | 10 | 1
2 | 20 | 1
3 | 10 | 1
4 | 80 | 1
5 | 1610 | 2

-- The keys ('ab', 'c') and ('a', 'bc') differ, as do those with a separator in them.
CREATE TABLE pairs (x string, y string, ts timestamp);
INSERT INTO pairs VALUES ('ab', 'c', 1000), ('a', 'bc', 2000), ('a|b', 'c', 3000), ('a', 'b|c', 4000), ('ab', 'c', 5000);
SELECT count(*) OVER (PARTITION BY x, y ORDER BY ts) FROM pairs
----
1
1
1
1
2

-- A range over an integer is in its unit.
CREATE TABLE steps (k string, step int, v int);
INSERT INTO steps VALUES ('a', -2, 1), ('a', 0, 2), ('a', 1, 4), ('a', 4, 8);
SELECT step, sum(v) OVER (PARTITION BY k ORDER BY step ROWS_RANGE 2 PRECEDING) FROM steps
----
-2 | 1
0 | 3
1 | 6
4 | 8

CREATE TABLE seconds (k string, epoch bigint, v int);
INSERT INTO seconds VALUES ('a', 100, 1), ('a', 160, 2), ('a', 161, 4);
SELECT sum(v) OVER (PARTITION BY k ORDER BY timestamp(epoch * 1000) ROWS_RANGE 1m PRECEDING) FROM seconds
----
1
3
6
