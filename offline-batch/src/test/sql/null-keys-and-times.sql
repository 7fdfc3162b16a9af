CREATE TABLE t (id int, k string, n int, ts timestamp, v int);
CREATE TABLE u (id int, k string, n int, ts timestamp, v int);
INSERT INTO t VALUES (1, NULL, 0, 1000, 1), (2, '', NULL, 2000, 2), (3, NULL, NULL, 3000, 4), (4, '', 0, NULL, 8), (5, '', 0, 5000, 16);
INSERT INTO u VALUES (6, NULL, 0, 500, 32), (7, '', 0, 500, 64), (8, '', 0, NULL, 128)

-- NULL is a key apart from '' and 0. Row 4 has no time: it is in no frame, and its own is empty.
SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts), sum(v) OVER (PARTITION BY n ORDER BY ts), count(*) OVER (PARTITION BY k, n ORDER BY ts) FROM t
----
1 | 1 | 1 | 1
2 | 2 | 2 | 1
3 | 5 | 6 | 1
4 | NULL | NULL | 0
5 | 18 | 17 | 1

SELECT id, lag(v, 0) OVER w, lag(v, 1) OVER w, sum(v) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
1 | 1 | NULL | 1
2 | 2 | NULL | 2
3 | 4 | 1 | 5
4 | NULL | NULL | NULL
5 | 16 | 2 | 18

SELECT id, sum(v) OVER (UNION u PARTITION BY k ORDER BY ts) FROM t
----
1 | 33
2 | 66
3 | 37
4 | NULL
5 | 82

-- A NULL join key matches nothing, and a NULL time meets no bound.
SELECT t.id, u.id FROM t LAST JOIN u ORDER BY u.ts ON t.k = u.k AND u.ts <= t.ts
----
1 | NULL
2 | 7
3 | NULL
4 | NULL
5 | 7

SELECT t.id, u.id FROM t LEFT JOIN u ON t.k = u.k AND t.n = u.n AND u.ts <= t.ts
----
1 | NULL
2 | NULL
3 | NULL
4 | NULL
5 | 7

SELECT t.id, u.id FROM t LAST JOIN u ORDER BY u.ts ON ifnull(t.k, '?') = ifnull(u.k, '?') AND u.ts <= t.ts
----
1 | 6
2 | 7
3 | 6
4 | NULL
5 | 7

-- A row without a time is stored, in an index with a TS too.
CREATE TABLE indexed (id int, k string, ts timestamp, INDEX (KEY = k, TS = ts));
INSERT INTO indexed VALUES (1, 'a', NULL), (2, 'a', -1000), (3, 'a', 0);
SELECT id, count(*) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 1s PRECEDING) FROM indexed WHERE k = 'a'
----
1 | 0
2 | 1
3 | 2
