CREATE DATABASE shop;
USE shop;
CREATE TABLE payments (card string, ts timestamp, amount double);
LOAD DATA INFILE 'examples/start/payments.csv' INTO TABLE payments;

DEPLOY spend
SELECT card, ts, sum(amount) OVER w AS spent_1h, count(*) OVER w AS payments_1h
FROM payments
WINDOW w AS (PARTITION BY card ORDER BY ts ROWS_RANGE BETWEEN 1h PRECEDING AND CURRENT ROW);
