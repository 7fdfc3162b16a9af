CREATE TABLE t (id int, ts timestamp, day date);
INSERT INTO t VALUES (1, -1, '1900-01-31'), (2, '2021-01-03 00:05:09', '2023-12-31'), (3, '2024-12-31 13:00:00', '2024-02-29'), (4, NULL, NULL)

SELECT year(ts), month(ts), day(ts), hour(ts), minute(ts), second(ts), unix_timestamp(ts) FROM t
----
1969 | 12 | 31 | 23 | 59 | 59 | -1
2021 | 1 | 3 | 0 | 5 | 9 | 1609632309
2024 | 12 | 31 | 13 | 0 | 0 | 1735650000
NULL | NULL | NULL | NULL | NULL | NULL | NULL

-- An ISO week can belong to the year before or after.
SELECT dayofweek(ts), dayofyear(ts), weekofyear(ts), year(day), dayofmonth(day) FROM t
----
4 | 365 | 1 | 1900 | 31
1 | 3 | 53 | 2023 | 31
3 | 366 | 1 | 2024 | 29
NULL | NULL | NULL | NULL | NULL

SELECT add_months(day, 1), add_months(day, -12), last_day(day), last_day(ts) FROM t
----
1900-02-28 | 1899-01-31 | 1900-01-31 | 1969-12-31
2024-01-31 | 2022-12-31 | 2023-12-31 | 2021-01-31
2024-03-29 | 2023-02-28 | 2024-02-29 | 2024-12-31
NULL | NULL | NULL | NULL

SELECT datediff(day, '2024-01-01'), datediff(ts, day) FROM t WHERE id > 1
----
-1 | -1092
59 | 306
NULL | NULL

SELECT date_format(ts, '%F %T'), date_format(ts, '%a %b %d, %I:%M %p'), date_format(ts, '%G-W%V %j %%'), date_format(day, '%y%m%d') FROM t
----
1969-12-31 23:59:59 | Wed Dec 31, 11:59 PM | 1970-W01 365 % | 000131
2021-01-03 00:05:09 | Sun Jan 03, 12:05 AM | 2020-W53 003 % | 231231
2024-12-31 13:00:00 | Tue Dec 31, 01:00 PM | 2025-W01 366 % | 240229
NULL | NULL | NULL | NULL
