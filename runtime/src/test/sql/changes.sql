CREATE TABLE t (id int, k string, ts timestamp, v smallint NOT NULL DEFAULT 0, PRIMARY KEY (ID), INDEX (KEY=k, TS=ts, TTL=36500d)) OPTIONS (keep_history=false);
SHOW CREATE TABLE t
----
t | CREATE TABLE t (
  id int NOT NULL,
  k string,
  ts timestamp,
  v smallint NOT NULL DEFAULT smallint(0),
  PRIMARY KEY (id),
  INDEX primary (KEY=(id), TS=ts, TTL=36500d, TTL_TYPE=absolute),
  INDEX index_0 (KEY=(k), TS=ts, TTL=36500d, TTL_TYPE=absolute)
)

INSERT INTO t VALUES (1, 'a', 1, 1), (2, 'a', 2, 2), (1, 'b', 3, 3); INSERT IGNORE INTO t VALUES (2, 'c', 4, 4), (3, 'c', 5, 5), (3, 'd', 6, 6);
UPDATE t SET v = v * 10, k = upper(k) WHERE v > 2; SELECT id, k, v FROM t ORDER BY id
----
1 | B | 30
2 | a | 2
3 | C | 50

INSERT INTO t VALUES (NULL, 'a', 1, 1)
----
error: column "id" is NOT NULL

-- One value that does not fit leaves all rows as they were.
UPDATE t SET v = v * 1000L
----
error: column "v" is smallint and cannot hold 50000

UPDATE t SET v = NULL WHERE id = 1
----
error: column "v" is NOT NULL

SELECT sum(v) FROM t
----
82

UPDATE t SET id = 4
----
error: column "id" is in the primary key

UPDATE t SET vv = 4
----
error: unknown column "vv"

UPDATE t SET v = 1, v = 2
----
error: column "v" is set twice

DROP INDEX primary ON t
----
error: is the table's primary key

CREATE INDEX by_v ON t (v)
----
error: would keep rows whose primary key has expired

INSERT INTO t VALUES (1, 'a', 1, 1) ON CONFLICT DO NOTHING
----
error: write INSERT, which replaces the row of its primary key, or INSERT OR IGNORE

ALTER TABLE t ADD COLUMN w int PRIMARY KEY
----
error: a primary key is declared in CREATE TABLE

CREATE TABLE bad (a int PRIMARY KEY, b int PRIMARY KEY)
----
error: a table has one primary key

CREATE TABLE bad (a array<int>, PRIMARY KEY (a))
----
error: a primary key has single values

CREATE TABLE bad (a int, b string) OPTIONS (known_at='b')
----
error: known_at names a timestamp

CREATE TABLE bad (a int, b timestamp, PRIMARY KEY (a, b)) OPTIONS (known_at='b')
----
error: it is no part of their primary key

CREATE TABLE bad OPTIONS (known_at='b') AS SELECT CAST(NULL AS timestamp) AS b
----
error: column "b" is NOT NULL

-- The new words are still names.
CREATE TABLE words (primary int, key int, update int, erase int); INSERT INTO words VALUES (1, 2, 3, 4); SELECT primary + key + update + erase FROM words
----
10

UPDATE words SET key = 1
----
error: UPDATE needs a table with a PRIMARY KEY

-- Without a primary key, a row gives way to one with all its values.
INSERT OR IGNORE INTO words VALUES (1, 2, 3, 4), (1, 2, 3, NULL), (1, 2, 3, NULL); INSERT OR IGNORE INTO words SELECT * FROM words; SELECT count(*) FROM words
----
2

-- The version that was known last stands, in whatever order they come.
CREATE TABLE p (k string PRIMARY KEY, tier int, seen bigint) OPTIONS (known_at='seen'); INSERT INTO p VALUES ('a', 2, 20); INSERT INTO p VALUES ('a', 1, 10); SELECT tier FROM p
----
2

UPDATE p SET tier = 3, seen = 15
----
error: a row has been known since 20, so its new version cannot be from 15

-- Of rows that give way, the first one given is stored.
INSERT IGNORE INTO p SELECT 'b', 1, 9 UNION ALL SELECT 'b', 2, 8; SELECT tier FROM p WHERE k = 'b'
----
1

DELETE FROM p WHERE k = 'b'; UPDATE p SET tier = 3; SELECT tier, seen > 1700000000000 FROM p
----
3 | true

SET execute_mode = 'offline'; INSERT INTO t VALUES (1, 'a', 1, 1), (2, 'a', 2, 2), (1, 'b', 3, 3); INSERT OR IGNORE INTO t VALUES (2, 'c', 4, 4), (3, 'c', 5, 5), (3, 'd', 6, 6);
UPDATE t SET v = v * 10 WHERE v > 3; SELECT id, k, v FROM t
----
2 | a | 2
1 | b | 3
3 | c | 50

-- No earlier version comes back, and one that was replaced is not judged.
SET execute_mode = 'offline'; DELETE FROM t WHERE v = 50 OR v = 1; SELECT id FROM t
----
2
1

SET execute_mode = 'offline'; INSERT OR IGNORE INTO words VALUES (1, 1, 1, 1), (1, 1, 1, 1); INSERT OR IGNORE INTO words VALUES (1, 1, 1, 1), (2, 2, 2, 2); SELECT key FROM words
----
1
2
