CREATE TABLE t (id int, k string, ts timestamp, v int, c string, b bool);
INSERT INTO t VALUES (1, 'a', 1000, NULL, NULL, NULL), (2, 'a', 2000, 8, 'y', true), (3, 'a', 3000, 2, 'x', false), (4, 'a', 4000, 2, 'x', false), (5, 'a', 5000, NULL, 'y', true), (6, 'a', 6000, 5, 'z', true)

SELECT last_k(v, 2) OVER w, mode(c) OVER w, approx_count_distinct(c) OVER w, count_if(b) OVER w, sum(b) OVER w, avg(b) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
[] | NULL | 0 | 0 | NULL | NULL
[8] | y | 1 | 1 | 1 | 1.0
[2, 8] | y | 2 | 1 | 1 | 0.5
[2, 2] | x | 2 | 1 | 1 | 0.3333333333333333
[2, 2] | x | 2 | 1 | 1 | 0.3333333333333333
[5, 2] | x | 3 | 2 | 2 | 0.6666666666666666
---- types
array<int> | string | bigint | bigint | bigint | double

SELECT quantile_disc(v, 0.5) OVER w, quantile_cont(v, [0.5, 1.0]) OVER w, arg_max(id, c) OVER w, list(v) OVER w, string_agg(c) OVER w, regr_count(v, id) OVER w, covar_samp(v, id) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
NULL | NULL | NULL | [NULL] | NULL | 0 | NULL
8 | [8.0, 8.0] | 2 | [NULL, 8] | y | 1 | NULL
2 | [5.0, 8.0] | 2 | [8, 2] | y,x | 2 | -3.0
2 | [2.0, 2.0] | 3 | [2, 2] | x,x | 2 | 0.0
2 | [2.0, 2.0] | 5 | [2, NULL] | x,y | 1 | NULL
5 | [5.0, 5.0] | 6 | [NULL, 5] | y,z | 1 | NULL
---- types
int | array<double> | int | array<int> | string | bigint | double

SELECT skewness(v + 1e15) OVER w = skewness(v) OVER w, corr(v + 1e15, id) OVER w = corr(v, id) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 5 PRECEDING)
----
NULL | NULL
NULL | false
NULL | true
true | true
true | true
true | true

SELECT quantile_cont(v, 95) FROM t
---- error
the fraction of a quantile must be a number from 0 to 1

SELECT last_k(v, 0) FROM t
---- error
the n of last_k must be 1 or more
