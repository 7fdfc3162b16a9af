CREATE TABLE one (id int, ts timestamp);
INSERT INTO one VALUES (1, 0)

SELECT 7, 7L, 1.5f, 2f, 1.5, .5, 5., 1e3, 25E-2, TRUE, 'a' FROM one
----
7 | 7 | 1.5 | 2.0 | 1.5 | 0.5 | 5.0 | 1000.0 | 0.25 | true | a
---- types
int | bigint | float | float | double | double | double | double | double | bool | string

-- A whole number is an int if it fits.
SELECT 2147483647, 2147483648, -2147483648, -2147483649, -9223372036854775808 FROM one
----
2147483647 | 2147483648 | -2147483648 | -2147483649 | -9223372036854775808
---- types
int | bigint | int | bigint | bigint

SELECT 1_000, 1_000_000L, 1_0.2_5, 1_000ms, '1_000' FROM one
----
1000 | 1000000 | 10.25 | 1000 | 1_000

-- A leading zero does not make a number octal.
SELECT 0xff, 0X1F, -0x10, 010 FROM one
----
255 | 31 | -16 | 10

-- An interval is its number of milliseconds.
SELECT 5ms, 2s, 3m, 3min, 1h, 30d, -1s FROM one
----
5 | 2000 | 180000 | 180000 | 3600000 | 2592000000 | -1000
---- types
bigint | bigint | bigint | bigint | bigint | bigint | bigint

SELECT ts + 1d + 90m, ts - 1s FROM one
----
1970-01-02 01:30:00 | 1969-12-31 23:59:59

SELECT 'it''s', 'it\'s', "say ""hi""", 'a\\b', '\x41\u00e9', hex('\t\n\r\0') FROM one
----
it's | it's | say "hi" | a\b | Aé | 090A0D00

-- An unknown escape keeps its backslash, and a raw string keeps all of them.
SELECT '\d+', '\%', r'a\nb', char_length(r'\n') FROM one
----
\d+ | \% | a\nb | 2

SELECT '-- no comment', '# nor this', '/* nor this */', 'a;b', '', 'NULL', NULL FROM one
----
-- no comment | # nor this | /* nor this */ | a;b | '' | 'NULL' | NULL

SELECT date('2025-03-01'), timestamp('2025-03-01 10:00:00.25'), timestamp('2025-03-01T10:00:00+02:00') FROM one
----
2025-03-01 | 2025-03-01 10:00:00.250 | 2025-03-01 08:00:00

SELECT 9223372036854775808 FROM one
---- error
out of the range of bigint

SELECT 1e999 FROM one
---- error
out of the range of double
