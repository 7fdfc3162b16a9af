CREATE TABLE t (id int, k string, ts timestamp, v int, c string);
INSERT INTO t VALUES (1, 'k', 1000, 1, 'b'), (2, 'k', 2000, 9, 'a'), (3, 'k', 3000, 4, 'b'), (4, 'k', 4000, 7, NULL), (5, 'k', 5000, NULL, 'd'), (6, 'k', 6000, 5, 'c'), (7, 'k', 7000, 2, 'b')

-- A row with a NULL value or category does not count, and a category leaves with its last row.
SELECT count_cate(v, c) OVER w, sum_cate(v, c) OVER w, avg_cate(v, c) OVER w, min_cate(v, c) OVER w, max_cate(v, c) OVER w FROM t
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)
----
b:1 | b:1 | b:1.000000 | b:1 | b:1
a:1,b:1 | a:9,b:1 | a:9.000000,b:1.000000 | a:9,b:1 | a:9,b:1
a:1,b:2 | a:9,b:5 | a:9.000000,b:2.500000 | a:9,b:1 | a:9,b:4
a:1,b:1 | a:9,b:4 | a:9.000000,b:4.000000 | a:9,b:4 | a:9,b:4
b:1 | b:4 | b:4.000000 | b:4 | b:4
c:1 | c:5 | c:5.000000 | c:5 | c:5
b:1,c:1 | b:2,c:5 | b:2.000000,c:5.000000 | b:2,c:5 | b:2,c:5

SELECT * FROM (SELECT id, count_cate_where(v, v > 1, c) OVER w, sum_cate_where(v, v > 1, c) OVER w, avg_cate_where(v, v > 1, c) OVER w,
  min_cate_where(v, v > 1, c) OVER w, max_cate_where(v, v > 1, c) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)) WHERE id IN (1, 7)
----
1 | '' | '' | '' | '' | ''
7 | a:1,b:2,c:1 | a:9,b:6,c:5 | a:9.000000,b:3.000000,c:5.000000 | a:9,b:2,c:5 | a:9,b:4,c:5

SELECT * FROM (SELECT id, top_n_key_count_cate_where(v, v > 1, c, 2) OVER w, top_n_key_sum_cate_where(v, v > 1, c, -1) OVER w,
  top_n_key_avg_cate_where(v, v > 1, c, 1) OVER w, top_n_key_min_cate_where(v, v > 1, c, 2) OVER w, top_n_key_max_cate_where(v, v > 1, c, 0) OVER w
  FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)) WHERE id = 7
----
7 | c:1,b:2 | c:5,b:6,a:9 | c:5.000000 | c:5,b:2 | ''

-- On a tie, the greater category comes first.
SELECT * FROM (SELECT id, top_n_value_count_cate_where(v, v > 1, c, 2) OVER w, top_n_value_sum_cate_where(v, v > 1, c, -1) OVER w,
  top_n_value_avg_cate_where(v, v > 1, c, 1) OVER w, top_n_value_min_cate_where(v, v > 1, c, 9) OVER w, top_n_value_max_cate_where(v, v > 1, c, 2) OVER w
  FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)) WHERE id = 7
----
7 | b:2,c:1 | a:9,b:6,c:5 | a:9.000000 | a:9,c:5,b:2 | a:9,c:5

SELECT * FROM (SELECT id, top_n_key_ratio_cate(v, v > 1, c, 2) OVER w, top_n_value_ratio_cate(v, v > 1, c, 2) OVER w
  FROM t WINDOW w AS (PARTITION BY k ORDER BY ts)) WHERE id = 7
----
7 | c:1.000000,b:0.666667 | c:1.000000,a:1.000000

-- Categories are in the order of their own type, in which 10 follows 2.
SELECT count_cate(id, v + 1), sum_cate(id, date(ts)), count_cate(id, v > 5) FROM t WHERE id < 4
----
2:1,5:1,10:1 | 1970-01-01:6 | false:2,true:1
---- not served
aggregates without OVER
