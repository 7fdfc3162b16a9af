CREATE TABLE t (id int, k string, ts timestamp, v int, c string);
INSERT INTO t VALUES (1, 'a', 1000, 10, 'x'), (2, 'a', 2000, 30, 'y'), (3, 'b', 2000, 5, 'x'), (4, 'a', 2000, NULL, 'x'), (5, 'a', 9000, 20, 'x')

SELECT id, lag(v, 0) OVER w, lag(v, 1) OVER w, at(v, 2) OVER w, lag(v, 9) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 10 | NULL | NULL | NULL
2 | 30 | 10 | NULL | NULL
3 | 5 | NULL | NULL | NULL
4 | NULL | 30 | 10 | NULL
5 | 20 | NULL | 30 | NULL

-- The frame's bounds do not matter, but EXCLUDE CURRENT_TIME does.
SELECT id, lag(id, 2) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 1s PRECEDING), lag(id, 1) OVER (PARTITION BY k ORDER BY ts EXCLUDE CURRENT_TIME) FROM t
----
1 | NULL | NULL
2 | NULL | 1
3 | NULL | NULL
4 | 1 | 1
5 | 2 | 4

SELECT id, ts - lag(ts, 1) OVER w, lag(concat(c, id), 1) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | NULL | NULL
2 | 1000 | x1
3 | NULL | NULL
4 | 0 | y2
5 | 7000 | x4

-- In an aggregate, at(c, 0) is the current row's value.
SELECT id, count_where(id, c = at(c, 0)) OVER w, sum(v - at(v, 0)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 1 | 0
2 | 1 | -20
3 | 1 | 0
4 | 2 | NULL
5 | 3 | 0

-- With an OVER of its own, lag is computed for each row of the frame: this counts the changes of c.
SELECT id, count_where(id, c != lag(c, 1) OVER w) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 0
2 | 1
3 | 0
4 | 2
5 | 2

-- Without one, it is the current row's.
SELECT id, count_where(id, c != lag(c, 1)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 0
2 | 1
3 | 0
4 | 2
5 | 1
---- warnings
computed once, for the current row

-- The lag of the frame's oldest row reaches out of the frame.
SELECT id, sum(lag(id, 1) OVER w) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING)
----
1 | NULL
2 | 1
3 | NULL
4 | 3
5 | 6

SELECT id, max(lag(id, 1) OVER (PARTITION BY c ORDER BY ts)) OVER (PARTITION BY k ORDER BY ts) FROM t
----
1 | NULL
2 | NULL
3 | 1
4 | 3
5 | 4

SELECT id, lag(sum(v) OVER w, 1) OVER w, lag(lag(id, 1) OVER w, 1) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | NULL | NULL
2 | 10 | NULL
3 | NULL | NULL
4 | 40 | 1
5 | 40 | 2

-- An inner aggregate is the current row's: this counts the frame's values below its mean.
SELECT id, count_where(v, v < avg(v)) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)
----
1 | 0
2 | 1
3 | 0
4 | 1
5 | 1

SELECT lag(v, 1) FROM t
---- error
lag needs a window

SELECT lag(v, -1) OVER (PARTITION BY k ORDER BY ts) FROM t
---- error
the offset of lag must be a constant whole number that is not negative
