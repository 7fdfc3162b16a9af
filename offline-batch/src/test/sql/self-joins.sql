CREATE TABLE t (id int, k string, payee string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 'b', 1000, 10), (2, 'b', 'a', 2000, 20), (3, 'a', 'b', 3000, 30), (4, 'a', 'a', 3000, 40), (5, 'b', 'a', 4000, 50)

-- The payee's recent spend.
SELECT t.id, r.s FROM t LAST JOIN (SELECT k, ts, sum(v) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 1h PRECEDING) AS s FROM t) r
ORDER BY r.ts ON t.payee = r.k AND r.ts < t.ts
----
1 | NULL
2 | 10
3 | 20
4 | 10
5 | 80

-- The row before, of the same key.
SELECT t.id, earlier.id FROM t LAST JOIN t AS earlier ORDER BY earlier.ts ON t.k = earlier.k AND earlier.ts < t.ts
----
1 | NULL
2 | NULL
3 | 1
4 | 1
5 | 2

-- With <=, a row that pays itself is its own match.
SELECT t.id, r.id FROM t LAST JOIN t AS r ORDER BY r.ts ON t.payee = r.k AND r.ts <= t.ts
----
1 | NULL
2 | 1
3 | 2
4 | 4
5 | 4
---- warnings
have the request's own time

-- Row 4 has the time of row 3, and comes after it.
SELECT t.id, r.id FROM t LAST JOIN t AS r ORDER BY r.ts ON t.k = r.k AND r.ts <= t.ts
----
1 | 1
2 | 2
3 | 4
4 | 4
5 | 5
---- served
1 | 1
2 | 2
3 | 3
4 | 4
5 | 5
---- warnings
compare the times with <

-- A chain of sub-selects on one id draws one warning.
SELECT a.id, s, n FROM (SELECT id FROM t) a
LAST JOIN (SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t) b ON a.id = b.id
LAST JOIN (SELECT id, count(*) OVER (PARTITION BY payee ORDER BY ts) AS n FROM t WHERE v > 10) c ON b.id = c.id
----
1 | 10 | NULL
2 | 20 | 1
3 | 40 | 1
4 | 80 | 2
5 | 70 | 3
---- warnings
joined back on id, which must be unique

-- The request row is among the rows of a union of its own table.
SELECT id, sum(v) OVER (UNION (SELECT payee AS k, ts, v FROM t) PARTITION BY k ORDER BY ts INSTANCE_NOT_IN_WINDOW EXCLUDE CURRENT_ROW) FROM t WHERE id != 3
----
1 | NULL
2 | 10
4 | 60
5 | 40
---- warnings
add EXCLUDE CURRENT_TIME
