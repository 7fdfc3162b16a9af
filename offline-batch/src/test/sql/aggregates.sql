CREATE TABLE t (id int, k string, ts timestamp, v int, c string);
INSERT INTO t VALUES (1, 'a', 1000, NULL, NULL), (2, 'a', 2000, 8, 'y'), (3, 'a', 3000, 2, 'x'), (4, 'a', 4000, 2, 'y'), (5, 'a', 5000, NULL, 'y')

SELECT count(*) OVER w, count(v) OVER w, sum(v) OVER w, avg(v) OVER w, min(v) OVER w, max(v) OVER w, median(v) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
1 | 0 | NULL | NULL | NULL | NULL | NULL
2 | 1 | 8 | 8.0 | 8 | 8 | 8.0
3 | 2 | 10 | 5.0 | 2 | 8 | 5.0
3 | 3 | 12 | 4.0 | 2 | 8 | 2.0
3 | 2 | 4 | 2.0 | 2 | 2 | 2.0
---- types
bigint | bigint | bigint | double | int | int | double

SELECT count_where(*, c = 'y') OVER w, count_where(v, c = 'y') OVER w, sum_where(v, c = 'y') OVER w, avg_where(v, c = 'y') OVER w, min_where(v, c = 'y') OVER w, max_where(v, c = 'x') OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
0 | 0 | NULL | NULL | NULL | NULL
1 | 1 | 8 | 8.0 | 8 | NULL
1 | 1 | 8 | 8.0 | 8 | 2
2 | 2 | 10 | 5.0 | 2 | 2
2 | 1 | 2 | 2.0 | 2 | 2

SELECT var_pop(v) OVER w, var_samp(v) OVER w, stddev_pop(v) OVER w, stddev(v) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
NULL | NULL | NULL | NULL
0.0 | NULL | 0.0 | NULL
9.0 | 18.0 | 3.0 | 4.242640687119285
8.0 | 12.0 | 2.8284271247461903 | 3.4641016151377544
0.0 | 0.0 | 0.0 | 0.0

SELECT first_value(v) OVER w, first_value(v, true) OVER w, last_value(v) OVER w, last_value(v, true) OVER w,
  nth_value_where(id, 2, c = 'y') OVER w, nth_value_where(id, -1, v = 2) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
NULL | NULL | NULL | NULL | NULL | NULL
NULL | 8 | 8 | 8 | NULL | NULL
NULL | 8 | 2 | 2 | NULL | 3
8 | 8 | 2 | 2 | 4 | 4
2 | 2 | NULL | 2 | 5 | 4

-- Row 4 has ew_avg (8/4 + 2/2 + 2) / (1/4 + 1/2 + 1).
SELECT drawdown(v) OVER w, round(ew_avg(v, 0.5) OVER w, 4), ew_avg(v, 1) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
NULL | NULL | NULL
0.0 | 8.0 | 8.0
0.75 | 4.0 | 2.0
0.75 | 2.8571 | 2.0
0.0 | 2.0 | 2.0

SELECT distinct_count(c) OVER w, round(top1_ratio(c) OVER w, 4), round(entropy(c) OVER w, 4), topn_frequency(c, 2) OVER w, top(v, 2) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
0 | 0.0 | NULL | NULL,NULL | ''
1 | 1.0 | 0.0 | y,NULL | 8
2 | 0.5 | 1.0 | x,y | 8,2
2 | 0.6667 | 0.9183 | y,x | 8,2
2 | 0.6667 | 0.9183 | y,x | 2,2

SELECT min(c) OVER w, max(c) OVER w, min(ts) OVER w, max(date(ts)) OVER w FROM t WHERE id < 4 WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
NULL | NULL | 1970-01-01 00:00:01 | 1970-01-01
y | y | 1970-01-01 00:00:01 | 1970-01-01
x | y | 1970-01-01 00:00:02 | 1970-01-01

-- Over an empty frame.
SELECT count(*) OVER w, distinct_count(v) OVER w, sum(v) OVER w, median(v) OVER w, stddev_pop(v) OVER w, first_value(v) OVER w, topn_frequency(c, 2) OVER w FROM t WHERE id = 2
WINDOW w AS (PARTITION BY k ORDER BY ts EXCLUDE CURRENT_ROW)
----
0 | 0 | NULL | NULL | NULL | NULL | ''

-- Sums of narrow integers do not wrap, and a mean of bigints does not either.
CREATE TABLE big (k string, ts timestamp, s smallint, i int, l bigint);
INSERT INTO big VALUES ('a', 1000, 32767, 2147483647, 9223372036854775807), ('a', 2000, 32767, 2147483647, 9223372036854775807);
SELECT sum(s) OVER w, sum(i) OVER w, sum(l) OVER w, avg(l) OVER w > 9e18 FROM big WINDOW w AS (PARTITION BY k ORDER BY ts)
----
32767 | 2147483647 | 9223372036854775807 | true
65534 | 4294967294 | -2 | true

-- Added one by one, the 1 would be lost.
CREATE TABLE exact (k string, ts timestamp, x double);
INSERT INTO exact VALUES ('a', 1000, 1e100), ('a', 2000, 1), ('a', 3000, -1e100), ('a', 4000, 1);
SELECT sum(x) OVER w, avg(x) OVER w FROM exact WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1.0E100 | 1.0E100
1.0E100 | 5.0E99
1.0 | 0.3333333333333333
2.0 | 0.5

-- NaN and infinities stop mattering when they leave the frame.
CREATE TABLE odd (k string, ts timestamp, x double);
INSERT INTO odd VALUES ('a', 1000, double('nan')), ('a', 2000, double('inf')), ('a', 3000, double('-inf')), ('a', 4000, 1), ('a', 5000, 2);
SELECT sum(x) OVER w, min(x) OVER w, max(x) OVER w FROM odd WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
NaN | NaN | NaN
NaN | Infinity | NaN
NaN | -Infinity | Infinity
-Infinity | -Infinity | 1.0
3.0 | 1.0 | 2.0

-- A large mean costs the variance no digits.
SELECT var_pop(v + 1e15) OVER (PARTITION BY k ORDER BY ts) FROM t WHERE v > 0
----
0.0
9.0
8.0
