CREATE TABLE t (id int, k string, ts timestamp, `net amount` int);
INSERT INTO t VALUES (1, "b", 1000, 10), (2, "a", 2000, 20), (3, "b", 3000, 30)

SELECT id, "plain text" FROM t WHERE k = "a"
----
2 | plain text

-- As a whole item of PARTITION BY, ORDER BY or GROUP BY, a column's name is that column.
SELECT id, count(*) OVER (PARTITION BY "k" ORDER BY "ts") FROM t ORDER BY "net amount" DESC
----
3 | 2
2 | 1
1 | 1

SELECT k, count(*) AS n FROM t GROUP BY "k" ORDER BY "n" DESC
----
b | 2
a | 1
---- not served
GROUP BY

-- Anywhere else it is text.
SELECT id FROM t WHERE "k" = 'a'
----
---- warnings
"k" in double quotes is text, not the column

SET @@ansi_quotes = true;
SELECT "t"."id", "net amount" AS "select", 'a "b"' FROM "t" WHERE "k" = 'a'
----
2 | 20 | a "b"

SET @@ansi_quotes = true;
CREATE TABLE "odd name" ("a""b" int, "c`d" int, ts timestamp);
INSERT INTO "odd name" VALUES (1, 2, 1000);
SET @@ansi_quotes = false;
SELECT `a"b`, `c``d`, "text" FROM `odd name`
----
1 | 2 | text

SET @@ansi_quotes = true;
SELECT id FROM t WHERE k = "a"
---- error
unknown column "a"

SET @@ansi_quotes = true;
SELECT id FROM t WHERE k = ""
---- error
a name cannot be empty
