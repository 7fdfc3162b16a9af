-- Features for recommending products, after the example in the OpenMLDB paper.

CREATE TABLE actions (
  userid bigint, ts timestamp, type string, category string, price double, quantity int,
  INDEX (KEY = userid, TS = ts));

CREATE TABLE orders (
  userid bigint, ts timestamp, type string, category string, price double, quantity int,
  INDEX (KEY = userid, TS = ts));

CREATE TABLE profiles (
  userid bigint, updated timestamp, age int, city string,
  INDEX (KEY = userid, TS = updated));

SELECT
  actions.userid,
  ts,
  -- What the user has looked at and ordered in the last three seconds.
  distinct_count(type) OVER w_union_3s AS product_count,
  avg_cate_where(price, quantity > 1, category) OVER w_union_3s AS product_prices,
  -- What the user has done in the last hundred days.
  count(*) OVER w_action_100d AS actions_100d,
  sum(price * quantity) OVER w_action_100d AS value_100d,
  avg(price) OVER w_action_100d AS mean_price_100d,
  topn_frequency(category, 2) OVER w_action_100d AS favourites_100d,
  age,
  city
FROM actions
-- The bound on time keeps a backfill from seeing a profile that was changed later.
LAST JOIN profiles ORDER BY updated ON actions.userid = profiles.userid AND updated <= ts
WINDOW
  w_union_3s AS (
    UNION orders PARTITION BY actions.userid ORDER BY ts
    ROWS_RANGE BETWEEN 3s PRECEDING AND CURRENT ROW),
  w_action_100d AS (
    PARTITION BY actions.userid ORDER BY ts
    ROWS_RANGE BETWEEN 100d PRECEDING AND CURRENT ROW);
