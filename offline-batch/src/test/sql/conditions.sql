CREATE TABLE t (id int, ts timestamp, v int, w int, s string);
INSERT INTO t VALUES (1, 1000, 1, 1, 'Mike'), (2, 2000, 5, NULL, '50%'), (3, 3000, 9, 2, 'a_b'), (4, 4000, NULL, 2, NULL), (5, 5000, 0, 3, '')

-- The first branch that holds counts. Without ELSE, the rest is NULL.
SELECT CASE WHEN v > 4 THEN 'mid' WHEN v > 8 THEN 'high' ELSE 'low' END, CASE WHEN v > 4 THEN v END FROM t
----
low | NULL
mid | 5
mid | 9
low | NULL
low | NULL

SELECT CASE v WHEN w THEN 'same' WHEN 5 THEN 'five' ELSE 'other' END FROM t
----
same
five
other
other
other

SELECT CASE WHEN v = 1 THEN v ELSE 0.5 END, CASE WHEN v = 1 THEN v ELSE 'many' END FROM t WHERE id < 3
----
1.0 | 1
0.5 | many
---- types
double | string

-- A NULL among the candidates makes a miss unknown.
SELECT v IN (1, 9), v NOT IN (1, 9), v IN (9, w), v NOT IN (9, NULL) FROM t
----
true | false | true | NULL
false | true | NULL | NULL
true | false | true | false
NULL | NULL | NULL | NULL
false | true | false | NULL
---- warnings
NOT IN is never true

SELECT v IN (1.0, 5.5), s IN ('', 'mike') FROM t
----
true | false
false | false
false | false
NULL | NULL
false | true

-- Both ends count, and they are not swapped.
SELECT v BETWEEN 1 AND 5, v NOT BETWEEN 1 AND 5, v BETWEEN 5 AND 1, v BETWEEN w AND 9, v BETWEEN w AND 4 FROM t
----
true | false | false | true | true
true | false | false | NULL | false
false | true | false | true | false
NULL | NULL | NULL | NULL | NULL
false | true | false | false | false

SELECT id FROM t WHERE v BETWEEN 1 AND 9 AND w = 2
----
3

SELECT s LIKE 'M_k%', s LIKE 'mike', s ILIKE 'mIKE', s NOT LIKE '___', s LIKE '%' FROM t
----
true | false | true | true | true
false | false | false | false | true
false | false | false | false | true
NULL | NULL | NULL | NULL | NULL
false | false | false | true | true

-- A dot is an ordinary character.
SELECT s LIKE '%\%', s LIKE '%!_%' ESCAPE '!', s LIKE 'a.b', 'a-b' LIKE s FROM t WHERE id < 4
----
false | false | false | false
true | false | false | false
false | true | false | true

-- RLIKE matches the whole text.
SELECT s RLIKE '\d+%', s RLIKE 'ik', s NOT RLIKE '[A-Z].*' FROM t
----
false | false | false
true | false | true
false | false | true
NULL | NULL | NULL
false | false | true

-- As conditions, zero and the empty string are false.
SELECT id FROM t WHERE v OR s
----
1
2
3
