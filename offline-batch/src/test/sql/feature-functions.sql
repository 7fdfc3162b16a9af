CREATE TABLE t (id int, ts timestamp, s string, x float);
CREATE TABLE nothing (ts timestamp, s string);
INSERT INTO t VALUES (1, '2021-03-14 07:10:00', 'a', 0.5), (2, NULL, NULL, NULL)

SELECT log1p(id * 1e-20), expm1(id * 1e-20), make_date(2021, 2, 27 + id), to_timestamp(id * 1e300) FROM t
----
1.0E-20 | 1.0E-20 | 2021-02-28 | NULL
2.0E-20 | 2.0E-20 | NULL | NULL

SELECT date_part('dow', ts), date_part('epoch', ts) - 1615705200, datediff(ts, '2021-03-01'), datediff('day', ts, '2021-03-01') FROM t
----
0 | 600.0 | 13 | -13
NULL | NULL | NULL | NULL
---- types
bigint | double | int | bigint

SELECT dot_product([id, 2], [3, 4]), cosine_similarity(if(id = 1, [x, x], NULL), [2, 2]) FROM t
----
11.0 | 1.0
14.0 | NULL

SELECT dot_product([id, 2], [3]) FROM t
---- error
two vectors must have the same length, but these have 2 and 1 elements

SELECT dot_product([x], [3]) FROM t
---- error
a vector cannot hold NULL

SELECT date_trunc('fortnight', ts) FROM nothing
---- error
unknown date part "fortnight"; the parts are millennium, century, decade, year

SELECT date_part('', ts) FROM nothing
---- error
unknown date part ""

SELECT strftime(ts, '%Y %') FROM nothing
---- error
unknown conversion "%" in strftime; it has %a

SELECT regexp_extract(s, '(a') FROM nothing
---- error
"(a" is not a valid RE2 expression: missing closing )

SELECT regexp_matches(s, 'a', 'x') FROM nothing
---- error
unknown option "x"

SELECT regexp_replace(s, 'a', '\\1') FROM t
---- error
a group from 0 to 0

SELECT lpad(s, 3, '') FROM t
---- error
cannot be padded with the empty string

SELECT time_bucket(0, ts) FROM t
---- error
the width of time_bucket must be more than 0

SET @@time_zone = 'America/New_York'

SELECT date_trunc('day', ts), time_bucket(86400000, ts), time_bucket(3000000, ts), date_diff('hour', date_trunc('day', ts), ts), strftime(ts, '%H:%M %z %n') FROM t
----
2021-03-14 00:00:00 | 2021-03-14 00:00:00 | 2021-03-14 03:00:00 | 2 | 03:10 -04 000000000
NULL | NULL | NULL | NULL | NULL
