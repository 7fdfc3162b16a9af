CREATE TABLE t (ts timestamp, day date, v int, f float, k string);
INSERT INTO t VALUES ('2025-02-01', '2025-02-01', 16777217, 0.1, 'a')

-- A float cannot hold every int, so the two compare as doubles.
SELECT v = 16777216f, v > 16777216f, +v, +1.5 FROM t
----
false | true | 16777217 | 1.5

SELECT f = 0.1, f = 0.1f, f = '0.1', f <= 0.5 FROM t
----
false | true | true | true
---- warnings
no float is equal to the double 0.1; write 0.1f

SELECT ts > 20250301, ts BETWEEN 0 AND 1740823200, ts > '2025-03-01', ts > 20250301L FROM t
----
true | false | false | true
---- warnings
line 1:13: beside a timestamp a number is epoch milliseconds
line 1:40: beside a timestamp a number is epoch milliseconds

SELECT v > NULL, k RLIKE '(', int(day), int(3e10), int(2.5) FROM t
----
NULL | NULL | NULL | 2147483647 | 2
---- warnings
a comparison with NULL is never true
'(' is no pattern of RE2
a date is no number
does not fit int

SELECT inc(2147483647), round(2147483647, -1), round(15, -1), round(15, 30) FROM t
----
2147483648 | 2147483650 | 20 | 15
---- types
bigint | bigint | int | int
