CREATE TABLE n (id int, ts timestamp, l bigint, x double, b bool);
INSERT INTO n VALUES (1, 1000, 65537, 2.75, true), (2, 2000, 4294967295, -2.75, false), (3, 3000, 0, 0, NULL), (4, 4000, NULL, NULL, NULL)

-- A narrower integer keeps the low bits.
SELECT CAST(l AS smallint), CAST(l AS int), CAST(l AS bool), CAST(l AS string) FROM n
----
1 | 65537 | true | 65537
-1 | -1 | true | 4294967295
0 | 0 | false | 0
NULL | NULL | NULL | NULL

-- A type's name is also a function. A fraction is cut off.
SELECT int(x), bigint(x), float(x), bool(x), string(x) FROM n
----
2 | 2 | 2.75 | true | 2.75
-2 | -2 | -2.75 | true | -2.75
0 | 0 | 0.0 | false | 0
NULL | NULL | NULL | NULL | NULL
---- types
int | bigint | float | bool | string

SELECT int(b), double(b), string(b) FROM n WHERE id < 4
----
1 | 1.0 | true
0 | 0.0 | false
NULL | NULL | NULL

CREATE TABLE texts (id int, ts timestamp, s string);
INSERT INTO texts VALUES (1, 1000, '1'), (2, 2000, ' -40000 '), (3, 3000, '1.5'), (4, 4000, 'no'), (5, 5000, ''), (6, 6000, NULL), (7, 7000, '-inf')

-- Text that is no value of the type gives NULL.
SELECT smallint(s), int(s), double(s), bool(s) FROM texts
----
1 | 1 | 1.0 | true
NULL | -40000 | -40000.0 | NULL
NULL | NULL | 1.5 | NULL
NULL | NULL | NULL | false
NULL | NULL | NULL | NULL
NULL | NULL | NULL | NULL
NULL | NULL | -Infinity | NULL

CREATE TABLE times (id int, ts timestamp, s string);
INSERT INTO times VALUES (1, -1, '2024-02-29'), (2, 0, '2023-02-29'), (3, 86400500, '20240301'), (4, 172800000, '2024-03-01 23:59:59')

SELECT date(s), timestamp(s) FROM times
----
2024-02-29 | 2024-02-29 00:00:00
NULL | NULL
2024-03-01 | 2024-03-01 00:00:00
2024-03-01 | 2024-03-01 23:59:59

-- As text, a timestamp has whole seconds.
SELECT bigint(ts), date(ts), timestamp(date(ts)), string(ts) FROM times WHERE id < 4
----
-1 | 1969-12-31 | 1969-12-31 00:00:00 | 1969-12-31 23:59:59
0 | 1970-01-01 | 1970-01-01 00:00:00 | 1970-01-01 00:00:00
86400500 | 1970-01-02 | 1970-01-02 00:00:00 | 1970-01-02 00:00:00

SELECT CAST(NULL AS date), CAST(split('1,x,3', ',') AS array<int>), ARRAY<double>[id, 2] FROM n WHERE id = 1
----
NULL | [1, NULL, 3] | [1.0, 2.0]
---- types
date | array<int> | array<double>

SELECT CAST([id] AS int) FROM n
---- error
there is no cast from array<int> to int
