CREATE TABLE t (k string, ts timestamp, v int);
INSERT INTO t VALUES ('a', 1000, 1), ('a', 2000, 70000);
CREATE TABLE u AS SELECT k, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s, [v] AS vs FROM t;
INSERT INTO u SELECT k, s + 1, NULL FROM u;
INSERT INTO u (S) SELECT v FROM t LIMIT 1;
SELECT * FROM u
----
a | 1 | [1]
a | 70001 | [70000]
a | 2 | NULL
a | 70002 | NULL
NULL | 1 | NULL

CREATE TABLE small (k string NOT NULL, v smallint DEFAULT 7); INSERT INTO small SELECT k, v FROM t
----
error: column "v" is smallint and cannot hold 70000

INSERT INTO small (v) SELECT 1
----
error: column "k" is NOT NULL

INSERT INTO small SELECT k FROM t
----
error: this query has 1 columns, but 2 are expected

INSERT INTO small (k) SELECT DISTINCT k FROM t; SELECT * FROM small
----
a | 7

CREATE TABLE never AS SELECT (SELECT v FROM t) AS v
----
error: has found several rows

CREATE TABLE never AS SELECT NULL AS v
----
error: the type of column "v" is not known

CREATE TABLE IF NOT EXISTS u AS SELECT 1; CREATE TABLE never AS SELECT 1 AS v FROM t WHERE false; SELECT count(*) FROM never
----
0

SET @@execute_mode = 'offline';
INSERT INTO t VALUES ('b', 1000, 5);
CREATE TABLE history AS SELECT k, v FROM t;
INSERT INTO history SELECT k, v * 2 FROM history;
SELECT * FROM history
----
b | 5
b | 10

SET @@execute_mode = 'online'; SELECT count(*) FROM history
----
0
