CREATE TABLE l (id int, k string, ts timestamp);
CREATE TABLE p (k string, ts timestamp, v int, shop string);
INSERT INTO l VALUES (1, 'a', 2000), (2, 'a', 4000), (3, NULL, 5000), (4, 'b', NULL);
INSERT INTO p VALUES ('a', 1000, 1, 'x'), ('a', 2000, 2, 'y'), ('a', 2000, 4, 'x'), (NULL, 3000, 8, 'x'), ('b', 3000, 16, NULL), ('a', NULL, 32, 'x')

SELECT id, x.* FROM l, LATERAL (SELECT count(*) AS n, sum(v) AS s FROM p WHERE p.k = l.k AND p.ts >= l.ts - INTERVAL '2 seconds' AND p.ts < l.ts) x
----
1 | 1 | 1
2 | 2 | 6
3 | 0 | NULL
4 | 0 | NULL

SELECT (SELECT sum(v) FROM p WHERE p.k = l.k AND p.ts > l.ts - 2s) FROM l
----
7
NULL
NULL
NULL
---- warnings
the subquery of p is not bounded by the event times

SELECT (SELECT sum(v) FROM p WHERE p.k = l.k) FROM l
----
39
39
NULL
16
---- warnings
add AND p.ts <= l.ts

SELECT EXISTS (SELECT 1 FROM p WHERE p.k = l.k AND p.ts >= l.ts AND p.ts < l.ts + 1d) AS label FROM l
----
true
false
false
false
---- not served
reads rows after the outer row's time

SELECT (SELECT count(*) FROM l e WHERE e.k = l.k AND e.ts <= l.ts) FROM l
----
1
2
0
0
---- warnings
compare the times with <

SELECT (SELECT last_k(v, 2) FROM p WHERE p.k = l.k AND p.ts < l.ts), (SELECT decayed_sum(v, 1s) FROM p WHERE p.k = l.k AND p.ts < l.ts) FROM l WHERE id < 3
----
[1] | 0.5
[4, 2] | 1.625

SELECT (SELECT v FROM p WHERE p.k = l.k AND p.ts < l.ts) FROM l
---- error
has found several rows

SELECT (SELECT v, shop FROM p WHERE p.k = l.k) FROM l
---- error
put it in FROM with LATERAL

SELECT * FROM l, LATERAL (SELECT shop, count(*) FROM p WHERE p.k = l.k GROUP BY shop) x
---- error
FILTER (WHERE ...) for each group

SELECT * FROM l, LATERAL (SELECT v FROM p WHERE p.k = l.k ORDER BY ts DESC LIMIT 2) x
---- error
last_k(x, n)

SELECT (SELECT count(*) FROM (SELECT * FROM p WHERE p.k = l.k) q) FROM l
---- error
move the condition there

SELECT (SELECT sum(v) + v FROM p WHERE p.k = l.k) FROM l
---- error
column "v" is not in an aggregate

SELECT (SELECT count(*) FROM p WHERE p.k = l.kk) FROM l
---- error
unknown column "l.kk"

SELECT * FROM l JOIN p ON p.k IN (SELECT k FROM l)
---- error
but not here

SELECT (SELECT count(*) FROM p WHERE p.k = l.k AND p.ts < l.ts AND p.ts > now() - 1d) FROM l
----
0
0
0
0
---- not served
in a column with DEFAULT now()
---- warnings
now() is the time at which a backfill runs

SELECT id, v FROM l LAST JOIN p ORDER BY p.ts, shop ON p.k = l.k AND p.ts <= l.ts
----
1 | 2
2 | 2
3 | NULL
4 | NULL

SELECT id, v FROM l ASOF JOIN p ON p.k = l.k AND p.ts < l.ts
----
1 | 1
2 | 4

SELECT id FROM l ASOF JOIN p ON p.k = l.k AND p.ts < l.ts AND p.v > l.id
---- error
exactly one inequality

CREATE TABLE b (k string, ts timestamp, v int, tags array<int>);
INSERT INTO b VALUES ('a', 100, 5, [1, 2]), ('a', 200, NULL, NULL), ('a', 300, 7, [])

SELECT (SELECT v FROM b WHERE b.k = l.k AND b.ts < l.ts ORDER BY v DESC NULLS FIRST, ts DESC LIMIT 1),
  (SELECT v FROM b WHERE b.k = l.k AND b.ts < l.ts ORDER BY v NULLS FIRST LIMIT 1),
  (SELECT v FROM b WHERE b.k = l.k AND b.ts < l.ts ORDER BY v LIMIT 1),
  (SELECT v FROM b WHERE b.k = l.k AND b.ts < l.ts ORDER BY v DESC LIMIT 1)
FROM l WHERE id = 1
----
NULL | NULL | 5 | 7

SELECT id, c, z FROM l, LATERAL (SELECT count(tags) AS c FROM b WHERE b.k = l.k AND b.ts < l.ts) x, LATERAL (SELECT c + id AS z) y
----
1 | 2 | 3
2 | 2 | 4
3 | 0 | 3
4 | 0 | 4

SELECT (SELECT count(*) FROM b WHERE b.k = l.k AND b.ts < l.ts AND b.ts >= date_trunc('day', l.ts)),
  (SELECT count(*) FROM b WHERE b.k = l.k AND b.ts < date_trunc('day', l.ts)),
  (SELECT count(*) FROM b WHERE b.k = l.k AND b.ts < l.ts - INTERVAL 1 MONTH)
FROM l WHERE id = 1
----
3 | 0 | 0

SET @@time_zone = 'America/New_York';
CREATE TABLE days (k int, d date, v int);
INSERT INTO days VALUES (1, '2025-03-08', 1), (1, '2025-03-09', 2), (1, '2025-03-10', 4), (1, '2025-03-11', 8)

SELECT d - INTERVAL 2 DAY, d + INTERVAL '1 month 1 day 2 hours', (SELECT sum(v) FROM days p WHERE p.k = l.k AND p.d < l.d AND p.d > l.d - INTERVAL 2 DAY) FROM days l
----
2025-03-06 00:00:00 | 2025-04-09 02:00:00 | NULL
2025-03-07 00:00:00 | 2025-04-10 02:00:00 | 1
2025-03-08 00:00:00 | 2025-04-11 02:00:00 | 2
2025-03-09 00:00:00 | 2025-04-12 02:00:00 | 4
