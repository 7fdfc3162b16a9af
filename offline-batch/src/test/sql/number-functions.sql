CREATE TABLE t (id int, ts timestamp, i int, x double);
INSERT INTO t VALUES (1, 1000, 25, 2.5), (2, 2000, -25, -2.5), (3, 3000, 0, 0), (4, 4000, NULL, NULL)

SELECT abs(x), ceil(x), floor(x), truncate(x), round(x), inc(x) FROM t
----
2.5 | 3.0 | 2.0 | 2.0 | 3.0 | 3.5
2.5 | -2.0 | -3.0 | -2.0 | -3.0 | -1.5
0.0 | 0.0 | 0.0 | 0.0 | 0.0 | 1.0
NULL | NULL | NULL | NULL | NULL | NULL

SELECT abs(i), ceil(i), round(i, -1), round(i, 1), round(x / 20, 2), pmod(i, 7), pmod(7, i), pmod(x, 2) FROM t
----
25 | 25 | 30 | 25 | 0.13 | 4 | 7 | 0.5
25 | -25 | -30 | -25 | -0.13 | 3 | 7 | 1.5
0 | 0 | 0 | 0 | 0.0 | 0 | NULL | 0.0
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
---- types
int | bigint | int | int | double | int | int | double

-- Outside its domain, a function gives NaN or an infinity.
SELECT sqrt(i), pow(x, 2), pow(i, -1), log10(i * 4), log2(x * 3.2), round(ln(i), 4), round(log(5, i), 4), round(exp(x), 4) FROM t
----
5.0 | 6.25 | 0.04 | 2.0 | 3.0 | 3.2189 | 2.0 | 12.1825
NaN | 6.25 | -0.04 | NaN | NaN | NaN | NaN | 0.0821
0.0 | 0.0 | Infinity | -Infinity | -Infinity | -Infinity | -Infinity | 1.0
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT round(sin(x), 4), round(cos(x), 4), round(tan(x), 4), round(cot(x), 4), round(degrees(x), 4), round(radians(i), 4) FROM t
----
0.5985 | -0.8011 | -0.747 | -1.3386 | 143.2394 | 0.4363
-0.5985 | -0.8011 | 0.747 | 1.3386 | -143.2394 | -0.4363
0.0 | 1.0 | 0.0 | Infinity | 0.0 | 0.0
NULL | NULL | NULL | NULL | NULL | NULL

SELECT round(asin(x / 5), 4), round(acos(x / 5), 4), asin(x), round(atan(x), 4), round(atan2(x, -2.5), 4) FROM t
----
0.5236 | 1.0472 | NaN | 1.1903 | 2.3562
-0.5236 | 2.0944 | NaN | -1.1903 | -2.3562
0.0 | 1.5708 | 0.0 | 0.0 | 3.1416
NULL | NULL | NULL | NULL | NULL

-- A degree of a great circle is 111.2 km. There is no latitude 100.
SELECT round(earth_distance(0, 0, 0, x)), earth_distance(i * 4, 0, 0, 0) FROM t
----
278.0 | NULL
278.0 | NULL
0.0 | 0.0
NULL | NULL
