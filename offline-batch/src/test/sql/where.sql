CREATE TABLE t (id int, k string, n int, ts timestamp, INDEX (KEY = k, TS = ts), INDEX (KEY = (k, n), TS = ts), INDEX (KEY = id));
INSERT INTO t VALUES (1, 'a', 1, 1000), (2, 'b', 1, 2000), (3, 'a', 2, 3000), (4, NULL, 2, 4000), (5, '', NULL, 5000), (6, 'a', 1, 6000)

SELECT id FROM t WHERE k = 'a'
----
1
3
6

SELECT id FROM t WHERE 1 = n AND 'a' = k
----
1
6

-- A key that is listed twice is read once.
SELECT id FROM t WHERE k IN ('b', '', 'b', 'z', NULL)
----
2
5

SELECT id FROM t WHERE k = 'b' OR id = 4
----
2
4

SELECT id FROM t WHERE k IS NULL
----
4

SELECT id FROM t WHERE k != 'a'
----
2
5

SELECT id FROM t WHERE k = 'a' AND k = 'b'
----

SELECT id FROM t WHERE k = 'a' AND ts > 1000 AND ts <= timestamp(3000)
----
3

-- A constant of another type finds its key only if it equals it. The low bits of 4294967297 are 1.
SELECT id FROM t WHERE id IN (2L, 4294967297)
----
2

SELECT id FROM t WHERE id = 3.0 OR id = 1.5
----
3

SELECT id FROM t WHERE id = n + 1
----
2
3

SELECT id FROM t WHERE false
----

-- WHERE applies before windows.
SELECT id, count(*) OVER (PARTITION BY k ORDER BY ts) FROM t WHERE n = 1
----
1 | 1
2 | 1
6 | 2

-- A key outside the subquery must not narrow its window.
SELECT id, c FROM (SELECT id, count(*) OVER (PARTITION BY k ORDER BY ts) AS c FROM t) WHERE id = 6
----
6 | 3

-- The first index has dropped rows 1 and 2. The second holds them, so the table does.
CREATE TABLE kept (id int, card string, shop string, ts timestamp,
  INDEX (KEY = card, TS = ts, TTL_TYPE = latest, TTL = 1), INDEX (KEY = shop, TS = ts));
INSERT INTO kept VALUES (1, 'a', 'x', 1000), (2, 'a', 'y', 2000), (3, 'a', 'x', 3000), (4, 'b', 'x', 4000);
SELECT id FROM kept
----
1
2
3
4

SELECT id FROM kept WHERE card = 'a'
----
1
2
3

-- Only the index on card holds row 1, only that on shop holds row 2, and both hold row 3.
CREATE TABLE split (id int, card string, shop string, ts timestamp,
  INDEX (KEY = card, TS = ts, TTL_TYPE = latest, TTL = 1), INDEX (KEY = shop, TS = ts, TTL_TYPE = latest, TTL = 1));
INSERT INTO split VALUES (1, 'a', 'x', 1000), (2, 'b', 'y', 2000), (3, 'b', 'x', 3000);
SELECT id FROM split
----
1
2
3

SELECT id FROM split WHERE shop = 'x'
----
1
3

SELECT count(*) FROM split WHERE card = 'b'
----
2
---- not served
aggregates without OVER

-- Equal rows are still two rows.
CREATE TABLE twice (card string, shop string, ts timestamp,
  INDEX (KEY = card, TS = ts, TTL_TYPE = latest, TTL = 2), INDEX (KEY = shop, TS = ts, TTL_TYPE = latest, TTL = 1));
INSERT INTO twice VALUES ('a', 'x', 1000), ('a', 'x', 1000);
SELECT card, shop FROM twice
----
a | x
a | x
