CREATE TABLE t (id int, ts timestamp, s string);
INSERT INTO t VALUES (1, 1000, 'Hello'), (2, 2000, 'é😀a'), (3, 3000, ''), (4, 4000, NULL)

-- Only the letters A to Z change case.
SELECT char_length(s), upper(s), lower(s), reverse(s), strcmp(s, 'Hello') FROM t
----
5 | HELLO | hello | olleH | 0
3 | é😀A | é😀a | a😀é | 1
0 | '' | '' | '' | -1
NULL | NULL | NULL | NULL | NULL

SELECT substr(s, 2), substr(s, 2, 1), substring(s, -2), substr(s, 0), substr(s, 9), substr(s, 1, 0), substr(s, 3, 9223372036854775807) FROM t
----
ello | e | lo | '' | '' | '' | llo
😀a | 😀 | 😀a | '' | '' | '' | a
'' | '' | '' | '' | '' | '' | ''
NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT concat(s, id, true), s || '!', concat_ws('-', id, s, 1.5), concat_ws(s, 'x', 'y') FROM t
----
Hello1true | Hello! | 1-Hello-1.5 | xHelloy
é😀a2true | é😀a! | 2-é😀a-1.5 | xé😀ay
3true | ! | 3--1.5 | xy
NULL | NULL | NULL | NULL

SELECT replace(s, 'l', 'LL'), replace(s, '😀'), replace(s, '', 'x'), replace(s, '.', 'x') FROM t
----
HeLLLLo | Hello | Hello | Hello
é😀a | éa | é😀a | é😀a
'' | '' | '' | ''
NULL | NULL | NULL | NULL

SELECT hex(s), unhex(hex(s)), unhex(s), hex(id * 100), char(id + 320) FROM t
----
48656C6C6F | Hello | NULL | 64 | A
C3A9F09F988061 | é😀a | NULL | C8 | B
'' | '' | '' | 12C | C
NULL | NULL | NULL | 190 | D

SELECT like_match(s, '___'), ilike_match(s, 'h%O'), regexp_like(s, 'h.*'), regexp_like(s, 'h.*', 'i'), regexp_like(s, s || '(') FROM t
----
false | true | false | true | NULL
true | false | false | false | NULL
false | false | false | false | NULL
NULL | NULL | NULL | NULL | NULL
