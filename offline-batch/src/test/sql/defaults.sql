CREATE TABLE t (id int NOT NULL, k string DEFAULT 'a', ts timestamp, v int DEFAULT -1);
INSERT INTO t (ts, id) VALUES (1000, 1);
INSERT INTO t VALUES (2, 'a', 2000, NULL)

-- A default fills what is left out, and not a NULL.
SELECT id, k, v FROM t
----
1 | a | -1
2 | a | NULL

ALTER TABLE t ADD COLUMN fee double DEFAULT 0.5;
ALTER TABLE t ADD note string;
INSERT INTO t VALUES (3, 'a', 3000, 3, 2, 'new'), (4, 'a', 4000, 4, NULL, NULL);
SELECT id, fee, note, sum(fee) OVER (PARTITION BY k ORDER BY ts) FROM t
----
1 | 0.5 | NULL | 0.5
2 | 0.5 | NULL | 1.0
3 | 2.0 | new | 3.0
4 | NULL | NULL | 3.0

-- A writer that does not know the new columns can go on.
INSERT INTO t VALUES (5, 'b', 5000, 5);
SELECT * FROM t WHERE id = 5
----
5 | b | 1970-01-01 00:00:05 | 5 | 0.5 | NULL

-- Old rows have the default as their key.
ALTER TABLE t ADD COLUMN region string NOT NULL DEFAULT 'eu';
INSERT INTO t (id, ts, region) VALUES (6, 6000, 'us'), (7, 7000, 'eu');
SELECT id, count(*) OVER (PARTITION BY region ORDER BY ts) FROM t WHERE id > 3
----
4 | 1
5 | 2
6 | 1
7 | 3

ALTER TABLE t ADD COLUMN must int NOT NULL
---- error
needs a DEFAULT

ALTER TABLE t ADD COLUMN fee int
---- error
already has a column "fee"

ALTER TABLE t ADD COLUMN small smallint DEFAULT 40000
---- error
is smallint and cannot hold 40000

INSERT INTO t (ts) VALUES (8000)
---- error
column "id" is NOT NULL
