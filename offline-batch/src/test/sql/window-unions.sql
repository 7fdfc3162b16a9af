-- Each v is a power of two, so a sum says which rows are in the frame.
CREATE TABLE t (id int, k string, ts timestamp, v int);
CREATE TABLE u (id int, k string, ts timestamp, v int);
CREATE TABLE other (v smallint, ts timestamp, k string, note string);
INSERT INTO t VALUES (1, 'a', 2000, 1), (2, 'b', 2000, 2), (3, 'a', 3000, 4);
INSERT INTO u VALUES (4, 'a', 1000, 8), (5, 'a', 3000, 16), (6, 'a', 4000, 32), (7, 'c', 4000, 64);
INSERT INTO other VALUES (128, 1500, 'b', 'early'), (256, 3000, 'a', 'tie')

SELECT id, sum(v) OVER (UNION u PARTITION BY k ORDER BY ts), sum(v) OVER (UNION u PARTITION BY k ORDER BY ts ROWS_RANGE 1s PRECEDING) FROM t
----
1 | 9 | 9
2 | 2 | 2
3 | 29 | 21

-- Columns are matched by name, and widened.
SELECT id, sum(v) OVER (UNION other PARTITION BY k ORDER BY ts) FROM t
----
1 | 1
2 | 130
3 | 261

-- On a tie, the last listed table comes first and the main table last. join lists the newest first.
SELECT id, `join`(string(v), ' ') OVER (UNION u, other PARTITION BY k ORDER BY ts), `join`(string(v), ' ') OVER (UNION other, u PARTITION BY k ORDER BY ts) FROM t
----
1 | 1 8 | 1 8
2 | 2 128 | 2 128
3 | 4 16 256 1 8 | 4 256 16 1 8

SELECT id, sum(v) OVER (UNION u, other PARTITION BY k ORDER BY ts ROWS 1 PRECEDING), sum(v) OVER (UNION u, other PARTITION BY k ORDER BY ts ROWS_RANGE 1h PRECEDING MAXSIZE 3) FROM t
----
1 | 9 | 9
2 | 130 | 130
3 | 20 | 276

SELECT id,
  sum(v) OVER (UNION u PARTITION BY k ORDER BY ts EXCLUDE CURRENT_TIME),
  sum(v) OVER (UNION u PARTITION BY k ORDER BY ts INSTANCE_NOT_IN_WINDOW),
  sum(v) OVER (UNION u PARTITION BY k ORDER BY ts INSTANCE_NOT_IN_WINDOW EXCLUDE CURRENT_ROW)
FROM t
----
1 | 9 | 9 | 8
2 | 2 | 2 | NULL
3 | 13 | 28 | 24

SELECT id, sum(v) OVER (UNION (SELECT k, ts, -v AS v FROM u WHERE id != 4) PARTITION BY k ORDER BY ts) FROM t
----
1 | 1
2 | 2
3 | -11

-- The query's WHERE does not filter the union.
SELECT id, sum(v) OVER (UNION u PARTITION BY k ORDER BY ts) FROM t WHERE id = 3
----
3 | 28

WITH rest AS (SELECT k, ts, v FROM u UNION ALL SELECT k, ts, v FROM other)
SELECT id, sum(v) OVER (UNION rest PARTITION BY k ORDER BY ts) FROM t
----
1 | 9
2 | 130
3 | 285

SELECT id, lag(v, 1) OVER (UNION u PARTITION BY k ORDER BY ts) FROM t
----
1 | 8
2 | NULL
3 | 16

SELECT sum(id) OVER (UNION other PARTITION BY k ORDER BY ts) FROM t
---- error
the window reads "id", but its UNION has no column of that name

SELECT sum(v) OVER (UNION t PARTITION BY k ORDER BY ts) FROM other
---- error
it is smallint in the query and int in the UNION

-- The rows of a union have no lag of their own, so it is the current row's even with an OVER.
SELECT id, sum(lag(v, 1) OVER w) OVER w FROM t WINDOW w AS (UNION u PARTITION BY k ORDER BY ts)
----
1 | 16
2 | NULL
3 | 64
---- warnings
compute the inner one in a subquery
