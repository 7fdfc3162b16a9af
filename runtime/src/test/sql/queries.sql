CREATE TABLE t (`date` date, time timestamp, action string, type int);
INSERT INTO t VALUES ('2020-05-02', 2000, 'b', 1), ('2020-05-01', '1970-01-01 00:00:01', 'a', NULL), (NULL, NULL, 'b', 3), (NULL, NULL, NULL, 3)

SELECT action, count(*), sum(type) AS total FROM d.t GROUP BY 1 HAVING count(*) > 0 ORDER BY total DESC, action -- a comment
----
b | 2 | 4
NULL | 1 | 3
a | 1 | NULL

SELECT DISTINCT type FROM t ORDER BY type NULLS LAST LIMIT 2 OFFSET 1
----
3
NULL

SELECT type FROM t WHERE type > 1 UNION DISTINCT SELECT 3.5 UNION ALL SELECT 3
----
3.0
3.5
3.0

SELECT count(*), count(DISTINCT action), max(date), sum(type) FROM t WHERE false
----
0 | 0 | NULL | NULL

SELECT action, sum(count(*)) OVER (ORDER BY max(type)) FROM t WHERE type IS NOT NULL GROUP BY action
----
b | 2
NULL | 3

SELECT type IN (1, NULL), type NOT BETWEEN 2 AND 3, CASE type WHEN 1 THEN 'one' END, map(action, [type])[action][0], action RLIKE '[a-b]', type > 1 OR NULL FROM t
----
true | true | one | 1 | true | NULL
NULL | NULL | NULL | NULL | true | NULL
NULL | false | NULL | 3 | true | true
NULL | false | NULL | NULL | NULL | true

SET @@time_zone = '+08:00'; SELECT hour(time), string(time), bigint(timestamp(date)) FROM t LIMIT 1
----
8 | 1970-01-01 08:00:02 | 1588348800000

SELECT 1,
       actoin FROM t
----
error: line 2:8: unknown column "actoin"; did you mean "action"?

SELECT action + 1 FROM t
----
error: line 1:15: "+" cannot be applied to (string, int)

SELECT action, count(*) FROM t
----
error: line 1:8: column "action" is neither in GROUP BY nor in an aggregate

SELECT * FROM nope
----
error: line 1:15: unknown table "nope" in database "d"

SELECT (1 + FROM t
----
error: line 1:13: unexpected "FROM"; expected an expression

SELECT 'open FROM t
----
error: line 1:8: this quote is never closed
