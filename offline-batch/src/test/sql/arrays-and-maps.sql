CREATE TABLE t (id int, k string, ts timestamp, s string, v int);
INSERT INTO t VALUES (1, 'k', 1000, 'a:1,b:2', 5), (2, 'k', 2000, NULL, NULL), (3, 'k', 3000, 'b:3,,c', 0)

SELECT split(s, ','), size(split(s, ',')), split_by_key(s, ',', ':'), split_by_value(s, ',', ':') FROM t
----
[a:1, b:2] | 2 | [a, b] | [1, 2]
[] | 0 | [] | []
[b:3, , c] | 3 | [b] | [3]

-- Indexes count from 0.
SELECT split(s, ',')[0], at(split(s, ','), 2), [10, 20][v], [10, 20][id - 2] FROM t
----
a:1 | NULL | NULL | NULL
NULL | NULL | NULL | 10
b:3 | c | 10 | 20

SELECT [id, v], [id, 0.5], array_contains([id, 5], 2), isin(id, [1, 3]), array_join([id, v, 7], '-') FROM t
----
[1, 5] | [1.0, 0.5] | false | true | 1-5-7
[2, NULL] | [2.0, 0.5] | true | false | 2-7
[3, 0] | [3.0, 0.5] | false | true | 3-0-7

SELECT list_except_by_key(split(s, ','), 'b,z'), list_except_by_value(split(s, ','), '1'), array_combine('-', [k], [id, v]) FROM t WHERE id < 3
----
[a:1] | [b:2] | [k-1, k-5]
[] | [] | [k-2]

-- Of equal keys the first counts, and a NULL key is left out.
SELECT map(v, 'v', 5, 'five'), map(v, 'v', 5, 'five')[5], map(1, 'one')[id], map_keys(map(v, id)), map_values(map(id, v)), size(map(v, id)) FROM t
----
{5: v} | v | one | [5] | [5] | 1
{5: five} | five | NULL | [] | [NULL] | 0
{0: v, 5: five} | five | NULL | [0] | [0] | 1

-- Without OVER, an aggregate of an array is over its elements.
SELECT sum([id, v]), count([id, v]), max([id, v]), distinct_count(split(s, ',')) FROM t
----
6 | 2 | 5 | 2
2 | 1 | 2 | 0
3 | 2 | 3 | 3

-- With OVER, it is over the elements of all the frame's arrays.
SELECT sum([id, v]) OVER w, count(split_by_key(s, ',', ':')) OVER w, distinct_count(split_by_key(s, ',', ':')) OVER w, array_concat_agg(split_by_key(s, ',', ':')) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts)
----
6 | 2 | 2 | [a, b]
8 | 2 | 2 | [a, b]
11 | 3 | 2 | [a, b, b]

-- These pick a whole array.
SELECT lag([id, v], 1) OVER w, first_value([id, v]) OVER w, last_value([id, v]) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
NULL | [1, 5] | [1, 5]
[1, 5] | [1, 5] | [2, NULL]
[2, NULL] | [2, NULL] | [3, 0]

SELECT window_split(s, ',') OVER w, window_split_by_key(s, ',', ':') OVER w, window_split_by_value(s, ',', ':') OVER w, `join`(s, ';') OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts)
----
[a:1, b:2] | [a, b] | [1, 2] | a:1,b:2
[a:1, b:2] | [a, b] | [1, 2] | a:1,b:2
[b:3, , c, a:1, b:2] | [b, a, b] | [3, 1, 2] | b:3,,c;a:1,b:2

-- Here the OVER is that of window_split_by_key, so each row is counted once.
SELECT count(window_split_by_key(s, ',', ':')) OVER w, topn_frequency(window_split_by_key(s, ',', ':'), 1) OVER w, `join`(window_split_by_key(s, ',', ':'), ' ') OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts)
----
2 | a | a b
2 | a | a b
3 | b | b a b
