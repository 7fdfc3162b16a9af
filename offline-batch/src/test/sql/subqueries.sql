CREATE TABLE t (id int, k string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 1000, 10), (2, 'b', 2000, 20), (3, 'a', 3000, 30), (4, 'a', 4000, NULL)

SELECT y + 1 FROM (SELECT x * 2 AS y FROM (SELECT v AS x FROM t WHERE k = 'a') WHERE x > 10)
----
61

-- Without an alias, a subquery of one table goes by that table's name.
SELECT t.id FROM (SELECT id FROM t WHERE v = 20)
----
2

WITH big AS (SELECT * FROM t WHERE v > 10), doubled AS (SELECT id, v * 2 AS v FROM big) SELECT * FROM doubled
----
2 | 40
3 | 60

-- A definition hides the table of its name, but not from itself.
WITH t AS (SELECT id + 10 AS id FROM t WHERE k = 'b') SELECT id FROM t
----
12

WITH t AS (SELECT 0 AS id) SELECT id FROM d.t WHERE k = 'b'
----
2

WITH c AS (SELECT id FROM t WHERE id = 1) SELECT * FROM (WITH c AS (SELECT id + 100 AS id FROM c) SELECT id FROM c)
----
101

WITH a AS (SELECT * FROM t WHERE k = 'a')
SELECT x.id, y.v FROM a x LAST JOIN a y ORDER BY y.ts ON x.k = y.k AND y.ts < x.ts
----
1 | NULL
3 | 10
4 | 30

WITH totals AS (SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t) SELECT id, s FROM totals WHERE s > 15
----
2 | 20
3 | 40
4 | 40

SELECT max(n) FROM (SELECT k, count(*) AS n FROM t GROUP BY k)
----
3
---- not served
GROUP BY

WITH a AS (SELECT * FROM t), a AS (SELECT * FROM t) SELECT * FROM a
---- error
WITH defines "a" twice

SELECT v FROM (SELECT id FROM t)
---- error
unknown column "v"
