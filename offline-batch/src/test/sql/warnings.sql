-- Each case that draws a warning is followed by the spelling that draws none.
CREATE TABLE t (id int, k string, ts timestamp, v int);
CREATE TABLE r (k string, name string);
CREATE TABLE days (k string, day date, n int);
CREATE TABLE steps (k string, step int);
INSERT INTO t VALUES (1, 'a', 1000, 3), (2, 'a', 2000, 5000);
INSERT INTO r VALUES ('a', 'Ann');
INSERT INTO days VALUES ('a', '2025-03-01', 1), ('a', '2025-03-02', 2);
INSERT INTO steps VALUES ('a', 1), ('a', 100)

SELECT id FROM t WHERE v != NULL
----
---- warnings
a comparison with NULL is never true

SELECT id FROM t WHERE v IS NOT NULL
----
1
2

SELECT ts < 2025-03-01 FROM t
----
true
true
---- warnings
this is a subtraction; a date needs quotes

SELECT ts < '2025-03-01' FROM t
----
true
true

SELECT id ^ 2 FROM t
----
3
0
---- warnings
^ is the bitwise exclusive or

SELECT pow(id, 2) FROM t
----
1.0
4.0

SELECT v * 1000 * 1000 FROM t
----
3000000
705032704
---- warnings
this product is an int, and wraps

SELECT v * 1000L * 1000 FROM t
----
3000000
5000000000

SELECT date_format(ts, 'yyyy') FROM t
----
yyyy
yyyy
---- warnings
has no %

SELECT date_format(ts, '%Y') FROM t
----
1970
1970

SELECT date_format(ts, '%H:%i') FROM t
----
00:%i
00:%i
---- warnings
is copied as it is

SELECT date_format(ts, '%H:%M') FROM t
----
00:00
00:00

SELECT date('2025-02-30') FROM t
----
NULL
NULL
---- warnings
is no date, so it becomes NULL

SELECT date('2025-02-28') FROM t
----
2025-02-28
2025-02-28

SELECT smallint(65537) FROM t
----
1
1
---- warnings
65537 does not fit smallint, and becomes 1

SELECT int(65537) FROM t
----
65537
65537

SELECT id FROM t WHERE k = 'b' OR 'c'
----
1
2
---- warnings
stands as a condition of its own, which is true for every row

SELECT id FROM t WHERE k = 'b' OR k = 'c'
----

SELECT count(*) OVER (PARTITION BY 'id' ORDER BY ts) FROM t
----
1
2
---- warnings
PARTITION BY a constant treats all rows alike

SELECT count(*) OVER (PARTITION BY id ORDER BY ts) FROM t
----
1
1

SELECT id FROM t ORDER BY 'id' DESC
----
1
2
---- warnings
ORDER BY a constant treats all rows alike

SELECT id FROM t ORDER BY `id` DESC
----
2
1

SELECT count(*) FROM t GROUP BY 'id'
----
2
---- not served
GROUP BY
---- warnings
GROUP BY a constant treats all rows alike

SELECT count(*) FROM t GROUP BY id
----
1
1
---- not served
GROUP BY

SELECT string(v) > 40 FROM t
----
false
true
---- warnings
text is compared with a value of type int

SELECT int(string(v)) > 40 FROM t
----
false
true

SELECT v < '10.5' FROM t
----
false
false
---- warnings
is no int, so the two are compared as text

SELECT v < 10.5 FROM t
----
true
false

SELECT "k" FROM t
----
k
k
---- warnings
"k" in double quotes is text, not the column

SELECT k, 'k' FROM t
----
a | k
a | k

SELECT count(*, nullif(id, 1)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
0
1
---- warnings
count passes over a * before another argument

SELECT count(nullif(id, 1)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
0
1

SELECT maximum(id, 0) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1
2
---- warnings
this OVER changes nothing

SELECT max(id) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1
2

SELECT lag(v, 1s) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
NULL
NULL
---- warnings
lag goes back by rows

SELECT last_value(v) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN UNBOUNDED PRECEDING AND 1s PRECEDING) FROM t
----
NULL
3

SELECT sum(lag(v, 1)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
NULL
6
---- warnings
give lag an OVER of its own

SELECT sum(lag(v, 1) OVER w) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
NULL
3

SELECT sum(count(*) OVER w) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1
4
---- warnings
the window function inside sum is computed once

SELECT sum(n) OVER w FROM (SELECT k, ts, count(*) OVER (PARTITION BY k ORDER BY ts) AS n FROM t) WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1
3

SELECT count(*) OVER (PARTITION BY k) FROM t
----
1
2
---- warnings
a window without ORDER BY

SELECT count(*) OVER (PARTITION BY k ORDER BY ts) FROM t
----
1
2

SELECT count(*) OVER (PARTITION BY k ORDER BY step ROWS_RANGE 10s PRECEDING) FROM steps
----
1
2
---- warnings
an interval counts milliseconds

SELECT count(*) OVER (PARTITION BY k ORDER BY step ROWS_RANGE 10 PRECEDING) FROM steps
----
1
1

SELECT sum(n) OVER (PARTITION BY k ORDER BY day ROWS_RANGE 7 PRECEDING) FROM days
----
1
2
---- warnings
for days, write 7d

SELECT sum(n) OVER (PARTITION BY k ORDER BY day ROWS_RANGE 7d PRECEDING) FROM days
----
1
3

SELECT count(*) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 1h PRECEDING AND 2 PRECEDING) FROM t
----
0
1
---- warnings
beside an interval, 2 counts milliseconds and not rows

SELECT count(*) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 1h PRECEDING AND 2ms PRECEDING) FROM t
----
0
1

SELECT count(*) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 1 PRECEDING AND -1 PRECEDING) FROM t
----
1
2
---- warnings
this bound is CURRENT ROW

SELECT count(*) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM t
----
1
2

SELECT count(*) OVER (PARTITION BY k ORDER BY ts MAXSIZE 100ms) FROM t
----
1
2
---- warnings
MAXSIZE counts rows

SELECT count(*) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 100ms PRECEDING) FROM t
----
1
1

SELECT count(*) OVER (PARTITION BY k ORDER BY ts MAXSIZE 1 MAXSIZE 2) FROM t
----
1
2
---- warnings
only the last MAXSIZE of a window counts

SELECT count(*) OVER (PARTITION BY k ORDER BY ts MAXSIZE 2) FROM t
----
1
2

SELECT id v FROM t
----
1
2
---- warnings
"v" is read as the alias of id

SELECT id, v, id AS v FROM t
----
1 | 3 | 1
2 | 5000 | 2

SELECT v isnull FROM t
----
3
5000
---- warnings
write IS NULL or IS NOT NULL

SELECT v IS NULL FROM t
----
false
false

SELECT bigint(ts) + 1w FROM t
----
1001
2001
---- warnings
"w" is read as the column's alias, not as a unit of 1

SELECT bigint(ts) + 7d AS w FROM t
----
604801000
604802000

SELECT bigint(ts) + 2 hours FROM t
----
1002
2002
---- warnings
"hours" is read as the column's alias

SELECT bigint(ts) + 2h FROM t
----
7201000
7202000

SELECT 3M FROM t
----
180000
180000
---- warnings
3M is minutes

SELECT 3m FROM t
----
180000
180000

SELECT name FROM t ASOF LEFT JOIN r ON id = char_length(r.k)
----
Ann
NULL
---- warnings
ASOF is no kind of join here

SELECT name FROM t LEFT JOIN r ON id = char_length(r.k)
----
Ann
NULL

SELECT CAST(v AS varchar(2)) FROM t
----
3
5000
---- warnings
the size in varchar(2) changes nothing

SELECT substr(CAST(v AS varchar), 1, 2) FROM t
----
3
50

CREATE TABLE sized (k string, ts timestamp(6), x float(53))
---- warnings
the size in timestamp(6) changes nothing
the size in float(53) changes nothing

CREATE TABLE unsized (k varchar(20), ts timestamp(3), x double)

CREATE TABLE ageless (k string, ts timestamp, INDEX (KEY = k, TTL = 1d))
---- warnings
an index without TS has no ages

CREATE TABLE aging (k string, ts timestamp, INDEX (KEY = k, TS = ts, TTL = 1d))

CREATE TABLE narrow (k string, ts int, INDEX (KEY = k, TS = ts, TTL = 1d))
---- warnings
every row is too old at once

CREATE TABLE wide (k string, ts bigint, INDEX (KEY = k, TS = ts, TTL = 1d))

SELECT date_format(timestamp('2025-03-01'), '%Y-MM') FROM t
----
2025-MM
2025-MM
---- warnings
'MM' is copied as it is

SELECT CASE k WHEN NULL THEN 1 ELSE 0 END FROM t
----
0
0
---- warnings
WHEN NULL is never taken
