CREATE TABLE t (id int, k string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 1000, 10), (2, 'b', 2000, 20), (3, 'a', 3000, 10), (4, NULL, 4000, 5), (5, '', 5000, NULL), (6, NULL, 6000, 5), (7, 'a', 7000, 40)

SELECT DISTINCT k FROM t ORDER BY k
----
NULL
''
a
b
---- not served
DISTINCT

SELECT DISTINCT k, v FROM t ORDER BY v, k
----
'' | NULL
NULL | 5
a | 10
b | 20
a | 40
---- not served
DISTINCT

SELECT k, count(*), count(v), count(DISTINCT v), sum(v), avg(v), min(v), max(v) FROM t GROUP BY k ORDER BY k
----
NULL | 2 | 2 | 1 | 10 | 5.0 | 5 | 5
'' | 1 | 0 | 0 | NULL | NULL | NULL | NULL
a | 3 | 3 | 2 | 60 | 20.0 | 10 | 40
b | 1 | 1 | 1 | 20 | 20.0 | 20 | 20
---- types
string | bigint | bigint | bigint | bigint | double | int | int
---- not served
GROUP BY

-- A key is an expression, an alias or a place.
SELECT id % 2 AS odd, v > 10, id % 2 + count(*) FROM t WHERE v IS NOT NULL GROUP BY odd, 2 ORDER BY 1, 2
----
0 | false | 2
0 | true | 1
1 | false | 3
1 | true | 2
---- not served
GROUP BY

SELECT k FROM t GROUP BY k HAVING count(*) > 1 AND sum(v) > 10
----
a
---- not served
GROUP BY

-- Without keys there is one group, even of no rows.
SELECT count(*), sum(v), max(k) FROM t WHERE id > 9
----
0 | NULL | NULL
---- not served
aggregates without OVER

SELECT k, count(*) FROM t WHERE id > 9 GROUP BY k
----
---- not served
GROUP BY

SELECT sum(v) FROM t HAVING count(*) > 7
----
---- not served
aggregates without OVER

-- A running total of the groups' counts.
SELECT v, sum(count(*)) OVER (ORDER BY v) FROM t WHERE v > 0 GROUP BY v ORDER BY v
----
5 | 2
10 | 4
20 | 5
40 | 6
---- not served
GROUP BY

SELECT id, count(*) FROM t GROUP BY k
---- error
column "id" is neither in GROUP BY nor in an aggregate

SELECT id, sum(v) FROM t
---- error
does an aggregate lack its OVER?

SELECT count(*) FROM t GROUP BY 1
---- error
an aggregate cannot be used in GROUP BY

SELECT DISTINCT k FROM t ORDER BY v
---- error
with DISTINCT, ORDER BY can use only what is selected
