CREATE TABLE t (id int, ts timestamp, a int, b int);
INSERT INTO t VALUES (1, 1000, 1, 2), (2, 2000, 3, 3), (3, 3000, NULL, 4), (4, 4000, 5, NULL), (5, 5000, NULL, NULL)

SELECT coalesce(a, b, 0), ifnull(a, 0.5), nvl(a, b), nvl2(a, b, -1), isnull(a), identity(a) FROM t
----
1 | 1.0 | 1 | 2 | false | 1
3 | 3.0 | 3 | 3 | false | 3
4 | 0.5 | 4 | -1 | true | NULL
5 | 5.0 | 5 | NULL | false | 5
0 | 0.5 | NULL | -1 | true | NULL
---- types
int | double | int | int | bool | int

SELECT nullif(a, b), if(a < b, 'less', 'not'), maximum(a, b), minimum(a, b) FROM t
----
1 | less | 2 | 1
NULL | not | 3 | 3
NULL | not | NULL | NULL
5 | not | NULL | NULL
NULL | not | NULL | NULL
