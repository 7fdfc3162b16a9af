CREATE TABLE t (id int, k string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 1000, 10), (2, NULL, 2500, NULL)

SELECT * FROM t
----
1 | a | 1970-01-01 00:00:01 | 10
2 | NULL | 1970-01-01 00:00:02.500 | NULL
---- types
int | string | timestamp | int

-- A column can be selected twice, and a list can end in a comma.
SELECT v, t.*, v, FROM t WHERE id = 1
----
10 | 1 | a | 1970-01-01 00:00:01 | 10 | 10

SELECT id, t.id, d.t.id FROM d.t
----
1 | 1 | 1
2 | 2 | 2

SELECT x.a, b, `c d` FROM (SELECT id AS a, v b, k AS `c d` FROM t) x
----
1 | 10 | a
2 | NULL | NULL

-- An alias does not hide a column from the other items, or from WHERE.
SELECT v AS id, id AS v, id + 1 FROM t WHERE id = 1
----
10 | 1 | 2

select ALL Id, UPPER(k) from (SeLeCt id AS Id, k FROM t)
----
1 | A
2 | NULL

SELECT id, -- to the end of the line
  /* inside
  a line */ v # to the end as well
FROM t
----
1 | 10
2 | NULL

SELECT 1 + 1, 'x'
----
2 | x
---- not served
reads no table

-- Most keywords are names too. Reserved words need backticks.
CREATE TABLE words (status string, data int, last int, `order` int, `a``b` int, größe int, ts timestamp);
INSERT INTO words VALUES ('ok', 1, 2, 3, 4, 5, 1000);
SELECT status, data, last, `order`, `a``b`, größe FROM words
----
ok | 1 | 2 | 3 | 4 | 5

CREATE TABLE kinds (b bool, s int16, i int32, l int64, f float, x double, c varchar(8), day date, ts timestamp);
INSERT INTO kinds VALUES (true, -32768, 2147483647, -9223372036854775808, 0.1, 0.1, '', '2024-02-29', -1), (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
SELECT * FROM kinds
----
true | -32768 | 2147483647 | -9223372036854775808 | 0.1 | 0.1 | '' | 2024-02-29 | 1969-12-31 23:59:59.999
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
---- types
bool | smallint | int | bigint | float | double | string | date | timestamp
