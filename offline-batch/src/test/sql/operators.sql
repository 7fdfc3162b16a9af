CREATE TABLE t (id int, ts timestamp, a int, b int);
INSERT INTO t VALUES (1, 1000, 7, 2), (2, 2000, -7, 2), (3, 3000, 7, 0), (4, 4000, NULL, 2)

SELECT a + b, a - b, a * b, -a FROM t
----
9 | 5 | 14 | -7
-5 | -9 | -14 | 7
7 | 7 | 0 | -7
NULL | NULL | NULL | NULL

SELECT a / b, a DIV b, a % b, a MOD b, mod(a, b) FROM t
----
3.5 | 3 | 1 | 1 | 1
-3.5 | -3 | -1 | -1 | -1
NULL | NULL | NULL | NULL | NULL
NULL | NULL | NULL | NULL | NULL
---- types
double | int | int | int | int

SELECT a & b, a | b, a ^ b, ~a, a << b, a >> b, a << 64, a >> -1 FROM t
----
2 | 7 | 5 | -8 | 28 | 1 | NULL | NULL
0 | -5 | -5 | 6 | -28 | -2 | NULL | NULL
0 | 7 | 7 | -8 | 7 | 7 | NULL | NULL
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT a = 7, a == 7, a != 7, a <> 7, a < b, a <= 7, a > b, a >= 7.5 FROM t
----
true | true | false | false | false | true | true | false
false | false | true | true | true | true | false | false
true | true | false | false | false | true | true | false
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

-- Operators of one level group from the left.
SELECT a + b * 3, (a + b) * 3, a - b - 1, a / b / 2, a % 4 * b, a - -b FROM t WHERE id = 1
----
13 | 27 | 4 | 1.75 | 6 | 9

-- From the tightest: [], unary, *, +, <<, &, ^, |, comparisons.
SELECT -[a][0], ~a * b, 1 << b + 1, a & 1 << b, a ^ 5 & 4, a | 1 ^ 5, a & 1 = 1 FROM t WHERE id = 1
----
-7 | -16 | 8 | 4 | 3 | 7 | true

SELECT a || b * 3, a || b = '72' FROM t WHERE id = 1
----
76 | true

-- From the tightest: comparisons, NOT, XOR, AND, OR.
SELECT NOT a = b, NOT a = 7 AND b = 0, a = 7 OR a = 0 AND b = 0, a = 0 AND b = 2 XOR a = 7 FROM t WHERE id = 1
----
true | false | true | false

CREATE TABLE truth (id int, ts timestamp, p bool, q bool);
INSERT INTO truth VALUES (1, 1000, true, true), (2, 2000, true, false), (3, 3000, false, false), (4, 4000, true, NULL), (5, 5000, NULL, false), (6, 6000, NULL, NULL);
SELECT p AND q, p OR q, p XOR q, NOT p, !q FROM truth
----
true | true | false | false | false
false | true | true | false | true
false | false | false | true | true
NULL | true | NULL | false | NULL
false | NULL | NULL | NULL | true
NULL | NULL | NULL | NULL | NULL

SELECT q IS NULL, q IS NOT NULL, q IS TRUE, q IS NOT TRUE, q IS FALSE, q IS NOT FALSE FROM truth WHERE p
----
false | true | true | false | false | true
false | true | false | true | true | false
true | false | false | true | false | true

CREATE TABLE edge (s smallint, i int, l bigint, f float, x double, ts timestamp);
INSERT INTO edge VALUES (32767, 2147483647, 9223372036854775807, 0.5, 0.25, 1000)

-- On columns, integers wrap in the wider operand's type.
SELECT s + s, s + 1, i + 1, i + 1L, l + 1, f + f, f + x FROM edge
----
-2 | 32768 | -2147483648 | 2147483648 | -9223372036854775808 | 1.0 | 0.75
---- types
smallint | int | int | bigint | bigint | float | double

-- Bigints compare exactly, beyond a double's 53 bits.
SELECT l = l - 1, l > 9223372036854775806 FROM edge
----
false | true

SELECT ts + 500, 1s + ts, ts - 1s, ts - timestamp(250), ts > date('1970-01-01') FROM edge
----
1970-01-01 00:00:01.500 | 1970-01-01 00:00:02 | 1970-01-01 00:00:00 | 750 | true
---- types
timestamp | timestamp | timestamp | bigint | bool

-- On constants, integers widen.
SELECT 2147483647 + 1, -2147483648 - 1, 30 * 24 * 3600 * 1000, 24 * 3600 * 1000 FROM edge
----
2147483648 | -2147483649 | 2592000000 | 86400000
---- types
bigint | bigint | bigint | int

SELECT -(-2147483648), abs(-2147483648), -2147483648 DIV -1, smallint(200) * smallint(200) FROM edge
----
2147483648 | 2147483648 | 2147483648 | 40000
---- types
bigint | bigint | bigint | int

SELECT ts + 30 * 24 * 3600 * 1000 FROM edge
----
1970-01-31 00:00:01

SELECT 9223372036854775807 + 1 FROM edge
---- error
9223372036854775808
out of the range of bigint
