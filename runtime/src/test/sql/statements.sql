CREATE TABLE t (k string NOT NULL, ts timestamp, v float DEFAULT 1.1, INDEX by_k (KEY=k, TS=ts, TTL=(36500d, 10), TTL_TYPE=absorlat)) OPTIONS (partitionnum=8);
INSERT INTO t (k, ts) VALUES ('a', 1000);
DEPLOY f OPTIONS (long_windows="w:1d") SELECT *, count(*) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)

INSERT INTO t VALUES ('a', 2000, 1), (NULL, 3000, 1)
----
error: line 1:39: column "k" is NOT NULL

INSERT INTO t VALUES ('a', 2000, 'x')
----
error: column "v" is float and cannot hold 'x'

INSERT INTO t VALUES ('a', 2000)
----
error: this row has 2 values, but 3 are expected

ALTER TABLE t ADD COLUMN note string DEFAULT 'new'; INSERT INTO t (k, ts) VALUES ('a', 2000); SELECT k, v, note FROM t
----
a | 1.1 | new
a | 1.1 | new

-- A deployment keeps its input and output, and reads rows of both versions.
CALL f ('a', 3000, 2)
----
a | 1970-01-01 00:00:03 | 2.0 | 3

CREATE INDEX by_note ON t (note); SHOW CREATE TABLE t
----
t | CREATE TABLE t (
  k string NOT NULL,
  ts timestamp,
  v float DEFAULT 1.1f,
  note string DEFAULT 'new',
  INDEX by_k (KEY=(k), TS=ts, TTL=(36500d, 10), TTL_TYPE=absorlat),
  INDEX by_note (KEY=(note))
)

INSERT INTO t VALUES ('a', 4000, 1), ('a', 5000, 1, NULL); DELETE FROM t WHERE note = NULL; DELETE FROM t WHERE note = 'new' AND ts < 4000; SELECT note FROM t
----
new

DESC t
----
k | string | NO | NULL | key of by_k
ts | timestamp | YES | NULL | ts of by_k
v | float | YES | 1.1 |
note | string | YES | new | key of by_note

DROP TABLE t
----
error: is used by deployment "d.f"

DROP INDEX t.by_k
----
error: is used by deployment "d.f"

DROP DATABASE d
----
error: add CASCADE

SHOW DEPLOYMENTS
----
d | f

SET @@execute_mode = 'offline'; INSERT INTO t (k) VALUES ('x'), ('y'); DELETE FROM t WHERE k = 'x'; SELECT k FROM t
----
y

LOAD DATA INFILE '../../outside.csv' INTO TABLE t OPTIONS (mode='append')
----
error: is outside the folders that this node may use

SHOW VARIABLES
----
ansi_quotes | false
execute_mode | offline
strict | false
sync_job | true
time_zone | UTC

SET execute_mode = online; TRUNCATE t; INSERT INTO t (k, ts) VALUES ('z', 1); SELECT k FROM t
----
z

DROP DEPLOYMENT f; DROP TABLE t; CREATE TABLE t (other int); SELECT count(*) FROM t
----
0
