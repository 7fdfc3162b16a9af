CREATE TABLE t (id int, k string, ts bigint, v int, item int, INDEX (KEY=k, TS=ts));
CREATE TABLE items (item int, ts bigint, price int, shop string);
CREATE TABLE shops (shop string, city string);
INSERT INTO t VALUES (1, 'a', 10, 1, 7), (2, 'A', 20, 2, 8), (3, 'a', 30, 4, 7), (4, 'a', 40, -8, NULL);
INSERT INTO items VALUES (7, 5, 100, 'x'), (8, 5, 200, 'y'), (7, 25, 110, 'y');
INSERT INTO shops VALUES ('x', 'Lyon'), ('y', 'Oslo')

-- all modes: PARTITION BY an expression
SELECT id, sum(v) OVER (PARTITION BY lower(k) ORDER BY ts ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM t
----
1 | 1
2 | 3
3 | 6
4 | -4

-- all modes: WHERE in the input of a window
SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) FROM t WHERE v != 4
----
1 | 1
2 | 2
4 | -7

-- all modes: a window over a join, and a key from an earlier join
SELECT id, city, sum(price) OVER w FROM t
LAST JOIN items ORDER BY items.ts ON t.item = items.item AND items.ts <= t.ts LAST JOIN shops ON items.shop = shops.shop
WINDOW w AS (PARTITION BY k ORDER BY t.ts ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)
----
1 | Lyon | 100
2 | Oslo | 200
3 | Oslo | 210
4 | NULL | 110

-- all modes: a join on the request table's own earlier rows
SELECT t.id, earlier.id FROM t LAST JOIN t AS earlier ORDER BY earlier.ts ON t.k = earlier.k AND earlier.ts < t.ts
----
1 | NULL
2 | NULL
3 | 1
4 | 3

-- all modes: subqueries of the request table, joined on an id
WITH sums AS (SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t)
SELECT * FROM sums LAST JOIN (SELECT id AS i, 9 AS nine, count(*) OVER (PARTITION BY item ORDER BY ts) AS c FROM t WHERE id != 2) ON id = i
----
1 | 1 | 1 | 9 | 1
2 | 2 | NULL | NULL | NULL
3 | 5 | 3 | 9 | 2
4 | -3 | 4 | 9 | 1

-- all modes: a window over a window, and an argument that reads the current row
SELECT id, max(s) OVER w, count_where(v, v < at(v, 0)) OVER w FROM (SELECT *, sum(v) OVER (PARTITION BY item ORDER BY ts) AS s FROM t)
WINDOW w AS (PARTITION BY k ORDER BY ts ROWS BETWEEN 3s PRECEDING AND CURRENT ROW)
----
1 | 1 | 0
2 | 2 | 0
3 | 5 | 1
4 | 5 | 0

-- all modes: LEFT JOIN keeps every match
SELECT id, price FROM t LEFT JOIN items ON t.item = items.item WHERE id > 1
----
2 | 200
3 | 100
3 | 110
4 | NULL

-- all modes: a join with a UNION ALL, ordered by a string, and one with a joined subquery
SELECT id, both.shop, x.city FROM t
LAST JOIN (SELECT item, shop FROM items UNION ALL SELECT item + 1, upper(shop) FROM items) AS both ORDER BY both.shop DESC ON t.item = both.item
LAST JOIN (SELECT item, ts, city FROM items LAST JOIN shops ON items.shop = shops.shop) AS x ORDER BY x.ts ON t.item = x.item AND x.city = 'Lyon'
----
1 | x | Lyon
2 | X | NULL
3 | x | Lyon
4 | NULL | NULL

-- all modes: two columns of one value differ in a union
SELECT sum(a) OVER w, sum(b) OVER w FROM (SELECT item, ts, v AS a, v AS b FROM t WHERE id = 1)
WINDOW w AS (UNION (SELECT item, ts, price AS a, 0 AS b FROM items) PARTITION BY item ORDER BY ts)
----
101 | 1

EXPLAIN DEPLOY e SELECT sum(v) OVER a, avg(v) OVER b, count(v) OVER b, max(v) OVER c, price FROM t LAST JOIN items ORDER BY items.ts ON t.v = items.item
WINDOW a AS (PARTITION BY k ORDER BY t.ts ROWS_RANGE 1h PRECEDING), b AS (PARTITION BY k ORDER BY t.ts ROWS_RANGE 60m PRECEDING), c AS (PARTITION BY k ORDER BY t.ts ROWS 5 PRECEDING)
----
request plan
  request row of d.t
  stage 1, side by side
    last join ordered by ts on v = item
      fragment 0 reads index index_1 of d.items (key item; ts ts)
    window by k ordered by ts: 2 frames in one pass
      fragment 1 reads index index_0 of d.t (key k; ts ts)
      columns, each read once: v
      frame: all earlier rows, aged 0 to 1h, and the current row
        state sum(v) serves sum, avg, count
      frame: 5 earlier rows, and the current row
        state max(v) serves max
  rules: run at key
  warning: line 1:100: the LAST JOIN of items has no bound on time, so a backfill sees the future: it can join a row that a request at that moment could not have seen; add AND items.ts <= t.ts to its condition
  output: sum(v) OVER a bigint, avg(v) OVER b double, count(v) OVER b bigint, max(v) OVER c int, price int

SELECT sum(v) OVER (PARTITION BY k ORDER BY ts) FROM t CONFIG (execute_mode = 'request', values = [(9, 'a', 35, 100, 1), (9, 'z', 35, 100, 1)])
----
105
100

DEPLOY f SELECT k, count(*) FROM t GROUP BY k
----
error: line 1:45: this query cannot be served, because GROUP BY

DEPLOY f SELECT price FROM t LAST JOIN items ON t.v < items.price
----
error: no equality between the two sides

DEPLOY f SELECT count(*) OVER (PARTITION BY shop ORDER BY t.ts) FROM t LAST JOIN items ON t.item = items.item
----
error: the key shop comes from a window or a join
