CREATE TABLE t (id int, ts timestamp, day date, f float, b bool, s string, INDEX (KEY = id, TS = ts));
INSERT INTO t VALUES (9, '2025-03-01 00:00:00', '2025-03-01', 0.1, true, '9'), (10, '2025-03-01 10:00:00.5', '2025-10-01', 2.5, false, '010')

-- A literal is read as the other side's type.
SELECT id > '9', '10' <= id, id = '010', f = '0.1', b = 'true' FROM t
----
false | false | false | true | true
true | true | true | false | false

SELECT ts = '2025-03-01', ts > '2025-03-01 10:00:00', ts < '2025-03-01T09:00:00', day < '2025-4-1' FROM t
----
true | false | true | true
false | true | false | false

SELECT id BETWEEN '2' AND '11', id IN ('09', '11'), CASE id WHEN '09' THEN 'nine' END, nullif(id, '09'), maximum(id, '10') FROM t
----
true | true | nine | NULL | 10
true | false | NULL | 10 | 10

SELECT id FROM t WHERE id = '010'
----
10

-- A column of text makes both sides text.
SELECT s = id, s < 10 FROM t
----
true | false
false | true
---- warnings
text is compared with a value of type int
text is compared with a value of type int

-- So does a literal that is no value of the type.
SELECT id < '1x' FROM t
----
false
true
---- warnings
is no int, so the two are compared as text
