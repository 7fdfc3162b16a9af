CREATE TABLE t (id int, k string, ts timestamp, v int);
CREATE TABLE r (rid int, k string, ts timestamp, v int);
CREATE TABLE names (k string, name string, rank bigint);
INSERT INTO t VALUES (1, 'a', 1000, 5), (2, 'a', 3000, 25), (3, 'b', 4000, 5), (4, 'c', 5000, 5);
INSERT INTO r VALUES (1, 'b', 1000, 40), (2, 'a', 2000, 20), (3, 'a', 3000, 30), (4, 'a', 3000, 10), (5, 'a', 9000, 50);
INSERT INTO names VALUES ('a', 'Ann', 2), ('b', 'Bob', 3), ('a', 'Amy', 1)

-- Among equal times, the last to arrive wins.
SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts <= t.ts
----
1 | NULL
2 | 4
3 | 1
4 | NULL

SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON r.k = t.k AND t.ts > r.ts
----
1 | NULL
2 | 2
3 | 1
4 | NULL

SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts DESC ON t.k = r.k AND r.ts <= t.ts
----
1 | NULL
2 | 2
3 | 1
4 | NULL

SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts BETWEEN t.ts - 2s AND t.ts
----
1 | NULL
2 | 4
3 | NULL
4 | NULL

-- A condition picks among the candidates; it does not test the newest one.
SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts <= t.ts AND r.v > t.v
----
1 | NULL
2 | 3
3 | 1
4 | NULL

-- A condition on the left side drops the match, and not the row.
SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts <= t.ts AND t.v = 5
----
1 | NULL
2 | NULL
3 | 1
4 | NULL

-- WHERE tests the match that was picked.
SELECT id, rid FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts <= t.ts WHERE r.v > 15
----
3 | 1

-- A constant of the right side is NULL too when there is no match.
SELECT id, rid, found FROM t LAST JOIN (SELECT rid, k, ts, true AS found FROM r WHERE v < 25) x ORDER BY x.ts ON t.k = x.k AND x.ts <= t.ts
----
1 | NULL | NULL
2 | 4 | true
3 | NULL | NULL
4 | NULL | NULL

SELECT id, total FROM t
LAST JOIN (SELECT k, ts, sum(v) OVER (PARTITION BY k ORDER BY ts) AS total FROM r) x ORDER BY x.ts ON t.k = x.k AND x.ts <= t.ts
----
1 | NULL
2 | 60
3 | 40
4 | NULL

-- Without ORDER BY, the last to arrive wins.
SELECT id, names.* FROM t LAST JOIN names ON t.k = names.k
----
1 | a | Amy | 1
2 | a | Amy | 1
3 | b | Bob | 3
4 | NULL | NULL | NULL

SELECT id, name FROM t LAST JOIN names ORDER BY name ON upper(t.k) = substr(name, 1, 1)
----
1 | Ann
2 | Ann
3 | Bob
4 | NULL

-- The second join's key is an int from the first join, and meets a bigint.
SELECT id, rid, name FROM t LAST JOIN r ORDER BY r.ts ON t.k = r.k AND r.ts < t.ts LAST JOIN names ON rid = rank
----
1 | NULL | NULL
2 | 2 | Ann
3 | 1 | Amy
4 | NULL | NULL

-- No index can find rows by a key that comes from the join.
SELECT id, count(*) OVER (PARTITION BY name ORDER BY ts) FROM t LAST JOIN names ON t.k = names.k
----
1 | 1
2 | 2
3 | 1
4 | 1
---- not served
the key name comes from a window or a join

SELECT id, rid FROM t LEFT JOIN r ON t.k = r.k AND r.ts <= t.ts
----
1 | NULL
2 | 2
2 | 3
2 | 4
3 | 1
4 | NULL

SELECT id FROM t LEFT OUTER JOIN names ON t.k = names.k WHERE name IS NULL
----
4

SELECT id, count(name) FROM t LEFT JOIN names ON t.k = names.k GROUP BY id ORDER BY id
----
1 | 2
2 | 2
3 | 1
4 | 0
---- not served
GROUP BY

SELECT id, count(*) OVER (PARTITION BY t.k ORDER BY ts) FROM t LEFT JOIN names ON t.k = names.k
----
1 | 1
1 | 2
2 | 3
2 | 4
3 | 1
4 | 1
---- not served
its window is over a LEFT JOIN

SELECT id, name FROM t LAST JOIN names ORDER BY name ON rank > id
----
1 | Bob
2 | Bob
3 | NULL
4 | NULL
---- not served
equal
