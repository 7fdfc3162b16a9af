CREATE TABLE t (id int, k string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'b', 1000, 20), (2, 'é', 2000, NULL), (3, 'B', 3000, -5), (4, 'ab', 4000, 20)

-- NULL is the least value.
SELECT id FROM t ORDER BY v, id DESC
----
2
3
4
1

SELECT id FROM t ORDER BY v DESC, id ASC
----
1
4
3
2

SELECT id FROM t ORDER BY v NULLS LAST, id
----
3
1
4
2

SELECT id FROM t ORDER BY v DESC NULLS FIRST, id
----
2
1
4
3

-- Strings are in the order of their code points.
SELECT k FROM t ORDER BY 1
----
B
ab
b
é

-- As a whole key, an alias comes before a column.
SELECT -id AS id FROM t ORDER BY id
----
-4
-3
-2
-1

SELECT id, id * 3 AS triple FROM t ORDER BY triple % 4
----
4 | 12
3 | 9
2 | 6
1 | 3

SELECT id FROM t ORDER BY count(*) OVER (PARTITION BY v ORDER BY ts) DESC, id
----
4
1
2
3

-- Equal keys keep the order of arrival.
SELECT id FROM t ORDER BY v = 20 DESC
----
1
4
3
2

SELECT id FROM t ORDER BY id DESC LIMIT 2 OFFSET 1
----
3
2
---- not served
LIMIT here depends on the whole table

SELECT id FROM t LIMIT 2
----
1
2
---- served
1
2
3
4
---- warnings
LIMIT cuts a backfill short

SELECT count(*), sum(id) FROM (SELECT id FROM t LIMIT 3)
----
3 | 6
---- not served
aggregates without OVER

SELECT count(*) FROM (SELECT id FROM t LIMIT 0)
----
0
---- not served
aggregates without OVER

SELECT count(*) FROM (SELECT id FROM t LIMIT 9223372036854775807 OFFSET 3)
----
1
---- not served
aggregates without OVER

-- A filter outside applies after the LIMIT.
SELECT id FROM (SELECT id FROM t ORDER BY id LIMIT 2) WHERE id > 1
----
2
---- not served
LIMIT here depends on the whole table

SELECT id FROM t ORDER BY 2
---- error
there is no column 2 among the 1 selected
