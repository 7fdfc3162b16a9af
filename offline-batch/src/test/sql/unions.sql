CREATE TABLE a (id int, ts timestamp, v int);
CREATE TABLE b (id int, ts timestamp, v double);
INSERT INTO a VALUES (1, 1000, 1), (2, 2000, 1), (3, 3000, NULL);
INSERT INTO b VALUES (4, 1000, 1), (5, 2000, 2.5), (6, 3000, NULL)

SELECT id, v FROM a UNION ALL SELECT id, v FROM b ORDER BY id
----
1 | 1.0
2 | 1.0
3 | NULL
4 | 1.0
5 | 2.5
6 | NULL
---- types
int | double
---- not served
a request is a row of one table

-- A plain UNION is distinct, and takes NULLs for equal.
SELECT v FROM a UNION SELECT v FROM b ORDER BY v
----
NULL
1.0
2.5
---- not served
DISTINCT

-- Unions group from the left.
SELECT v FROM a UNION DISTINCT SELECT v FROM a UNION ALL SELECT 1 ORDER BY 1
----
NULL
1
1
---- not served
a request is a row of one table

-- Columns match by place, and have the first query's names.
SELECT x - y FROM (SELECT id AS x, v AS y FROM a WHERE id = 2 UNION ALL SELECT v AS y, id AS x FROM a WHERE id = 2) ORDER BY 1
----
-1
1
---- not served
a request is a row of one table

SELECT count(*), sum(id) FROM ((SELECT id FROM a ORDER BY id DESC LIMIT 1) UNION ALL (SELECT id FROM b ORDER BY id LIMIT 2))
----
3 | 12
---- not served
aggregates without OVER

SELECT id FROM a UNION ALL SELECT id, v FROM b
---- error
have 1 and 2 columns

SELECT date(ts) FROM a UNION ALL SELECT v FROM b
---- error
no common type: date and double
