CREATE TABLE payments (card string, ts timestamp, amount double);

SELECT card, ts, sum(amount) OVER w AS spent_1h, count(*) OVER w AS payments_1h
FROM payments
WINDOW w AS (PARTITION BY card ORDER BY ts ROWS_RANGE BETWEEN 1h PRECEDING AND CURRENT ROW);
