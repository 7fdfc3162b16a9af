CREATE TABLE t (id int, k string, ts timestamp, v int);
INSERT INTO t VALUES (1, 'a', 1000, 1), (2, 'a', 2000, 2);
CREATE VIEW spend AS SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t;
CREATE VIEW pace AS SELECT id, count(*) OVER (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING) AS n FROM t;
DEPLOY f SELECT * FROM spend JOIN pace USING (id);
CALL f (3, 'a', 3000, 4)
----
3 | 7 | 2

-- A deployment keeps the definition that it was made with.
CREATE OR REPLACE VIEW spend AS SELECT id, -v AS s FROM t; CALL f (3, 'a', 3000, 4)
----
3 | 7 | 2

SELECT * FROM Spend
----
1 | -1
2 | -2

BACKUP TO 'views'; DROP DATABASE d CASCADE; RESTORE FROM 'views'; CALL f (3, 'a', 3000, 4)
----
3 | 7 | 2

SHOW CREATE VIEW spend
----
spend | CREATE VIEW spend AS SELECT id, -v AS s FROM t

SHOW VIEWS
----
d | pace
d | spend

DESC pace
----
id | int | YES | NULL |
n | bigint | YES | NULL |

DROP VIEW pace
----
error: is used by deployment "d.f"

CREATE VIEW top AS SELECT * FROM pace; CREATE OR REPLACE VIEW pace AS SELECT * FROM top
----
error: view "pace" would read itself

CREATE VIEW broken AS SELECT nope FROM t
----
error: view broken, line 1:8: unknown column "nope"

CREATE VIEW t AS SELECT 1
----
error: table "t" already exists

CREATE TABLE pace (a int)
----
error: view "pace" already exists

INSERT INTO pace VALUES (1, 1)
----
error: is a view, and this needs a table

-- Its names are those of its own database.
CREATE DATABASE other; USE other; CREATE TABLE t (id int); WITH t AS (SELECT 1 AS id) SELECT count(*) FROM d.top
----
2

USE d; DROP DATABASE other CASCADE; DROP DEPLOYMENT f; DROP VIEW pace; DROP VIEW IF EXISTS pace; SELECT * FROM top
----
error: view top, line 1:15: unknown table "pace"
