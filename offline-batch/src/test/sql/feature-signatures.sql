-- With 1,000 buckets, the int 3 is in bucket 628.
CREATE TABLE t (id int, ts timestamp, label bool, x double, c int);
INSERT INTO t VALUES (1, 1000, true, 1.5, 3), (2, 2000, false, NULL, 3), (3, 3000, true, -2, NULL)

SELECT csv(binary_label(label), continuous(x), discrete(c, 1000)), csv(regression_label(x), id) FROM t
----
1,1.500000,628 | 1.500000,1
0,,628 | ,2
1,-2.000000, | -2.000000,3

-- A NULL feature is left out, and the others keep their indexes.
SELECT libsvm(multiclass_label(id), continuous(x), discrete(c, 1000), continuous(id)) FROM t
----
1 1:1.500000 630:1 1002:1
2 630:1 1002:2
3 1:-2.000000 1002:3

SELECT gcformat(binary_label(label), continuous(x), discrete(c, 1000)) FROM t
----
1 | 1:5925585971146611297:1.500000 2:628
0 | 2:628
1 | 1:5925585971146611297:-2.000000

-- A mark holds through a subquery.
SELECT libsvm(y, f) FROM (SELECT binary_label(label) AS y, discrete(c, 1000) AS f FROM t WHERE id = 1)
----
1 629:1

-- The hash depends on the type.
SELECT hash64(c * 30), discrete(c) = farm_fingerprint(c), hash64(c) = hash64(bigint(c)), discrete(c, 0) FROM t WHERE id > 1
----
-3754664774081171349 | true | false | NULL
NULL | NULL | NULL | NULL
