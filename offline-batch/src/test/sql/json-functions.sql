CREATE TABLE t (id int, ts timestamp, j string);
INSERT INTO t VALUES (1, 1000, '{"a": [1.50, {"b": "x"}], "c/d": true}'), (2, 2000, '[[], "\\u00e9", 3]'), (3, 3000, '[]'), (4, 4000, 'no JSON'), (5, 5000, NULL)

-- A string loses its quotes. Anything else is as it is written.
SELECT get_json_object(j, '/a/0'), get_json_object(j, '/a/1'), get_json_object(j, '/a/1/b'), get_json_object(j, '/c~1d'), get_json_object(j, '/1') FROM t
----
1.50 | {"b": "x"} | x | true | NULL
NULL | NULL | NULL | NULL | é
NULL | NULL | NULL | NULL | NULL
NULL | NULL | NULL | NULL | NULL
NULL | NULL | NULL | NULL | NULL

SELECT json_array_length(j), json_array_length(get_json_object(j, '/a')) FROM t
----
NULL | 2
3 | NULL
0 | NULL
NULL | NULL
NULL | NULL
