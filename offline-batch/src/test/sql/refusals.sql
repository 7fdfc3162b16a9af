CREATE TABLE t (id int, k string, ts timestamp, amount double);
CREATE TABLE r (k string, name string)

SELECT amout FROM t
---- error
unknown column "amout"
amount

SELECT id FROM missing
---- error
missing

SELECT t.id FROM t AS x
---- error
no table "t" is in scope

SELECT k FROM t LAST JOIN r ON t.k = r.k
---- error
column "k" is ambiguous

SELECT sqroot(amount) FROM t
---- error
unknown function "sqroot"

SELECT sqrt(k) FROM t
---- error
sqrt
string

SELECT id FROM t WHERE sum(amount) > 1
---- error
sum cannot be used in WHERE

SELECT sum(DISTINCT amount) FROM t
---- error
DISTINCT can be used in count only

SELECT id FROM t WHERE id = ?
---- error
no value was given for parameter 1

SELECT id AS order FROM t
---- error
write `order`

SELECT 'open FROM t
---- error
this quote is never closed

-- Comparisons do not chain.
SELECT 1 < id < 3 FROM t
---- error
unexpected "<"

SELECT id FROM t RIGHT JOIN r ON t.k = r.k
---- error
swap the tables and write LEFT JOIN

SELECT id FROM t LEFT JOIN r ORDER BY name ON t.k = r.k
---- error
ORDER BY belongs to LAST JOIN

SELECT sum(amount) OVER w FROM t
---- error
unknown window "w"

SELECT id FROM t WINDOW w AS (ORDER BY ts), w AS (ORDER BY ts)
---- error
window "w" is defined twice

SELECT sum(amount) OVER (PARTITION BY k ORDER BY ts NULLS LAST) FROM t
---- error
give NULL a place with coalesce

SELECT sum(amount) OVER (PARTITION BY k ORDER BY amount RANGE 5 PRECEDING) FROM t
---- error
not by double

SELECT sum(amount) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 2 FOLLOWING AND 1 FOLLOWING) FROM t
---- error
the frame starts after its end

SELECT sum(amount) OVER (PARTITION BY k ORDER BY ts ROWS BETWEEN 1 PRECEDING AND 2 PRECEDING) FROM t
---- error
the frame starts after its end

SELECT sum(amount) OVER (PARTITION BY k ORDER BY ts ROWS 1.5 PRECEDING) FROM t
---- error
must be a constant whole number

SELECT sum(amount) OVER (PARTITION BY k ROWS_RANGE 1h PRECEDING) FROM t
---- error
needs ORDER BY

INSERT INTO t VALUES (1, 'a')
---- error
this row has 2 values, but 4 are expected

INSERT INTO t VALUES (1.5, 'a', 1000, 1)
---- error
column "id" is int and cannot hold 1.5

CREATE TABLE bad (tags array<string>, INDEX (TS = tags))
---- error
a timestamp or an integer, not array<string>

CREATE TABLE bad (k string, ts timestamp, INDEX (KEY = k, TS = ts, TTL_TYPE = latest, TTL = 1d))
---- error
the ttl is written like 100
