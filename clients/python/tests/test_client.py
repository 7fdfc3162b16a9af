"""Tests against the node at WINDROW_URL."""

import datetime
import math
import os
import unittest
import uuid

import numpy
import pandas

import windrow

NOON = datetime.datetime(2024, 5, 1, 12, 0, 0, 250_000, datetime.timezone.utc)


class ClientTest(unittest.TestCase):
    def setUp(self) -> None:
        self.db = windrow.connect(os.environ["WINDROW_URL"], timeout=60)
        self.addCleanup(self.db.close)
        name = f"`python/{uuid.uuid4()}`"
        self.db.execute(f"CREATE DATABASE {name}; USE {name}")
        self.addCleanup(self.db.execute, f"DROP DATABASE {name} CASCADE")
        self.db.execute("CREATE TABLE t (k string, ts timestamp, n bigint, v double, day date, ok bool)")
        self.db.execute("DEPLOY f SELECT ts, sum(n) OVER (PARTITION BY k ORDER BY ts) AS total FROM t")

    def test_values_come_back_as_they_were_sent(self) -> None:
        rows = [("'); DROP TABLE t; --", NOON, 2**62 + 1, -math.inf, datetime.date(1969, 12, 31), True), (None,) * 6]
        self.db.cursor().executemany("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?)", rows * 600)
        cursor = self.db.execute("SELECT * FROM t")
        self.assertEqual(cursor.description[1][:2], ("ts", windrow.DATETIME))
        self.assertEqual((cursor.rowcount, cursor.fetchone(), cursor.fetchmany(2)), (1200, rows[0], rows[::-1]))
        self.assertEqual(cursor.fetchall(), (rows * 600)[3:])
        self.assertEqual(self.db.execute("SELECT count(*) FROM t WHERE k = ?", [rows[0][0]]).fetchall(), [(600,)])

    def test_lists_arrays_and_dicts_are_values(self) -> None:
        self.db.execute("CREATE TABLE n (id int, e array<float>, m map<int, array<timestamp>>)")
        self.db.insert("n", pandas.DataFrame({"id": [1], "e": [numpy.array([0.5, 2], "float32")], "m": [{7: [NOON]}]}))
        self.db.cursor().executemany("INSERT INTO n VALUES (?, ?, ?)",
                                     [(2, [1, None, 2.5], {1: [], 2: [NOON]}), (3, numpy.zeros(0), {})])
        noon = int(NOON.timestamp() * 1000)
        self.assertEqual(self.db.execute("SELECT e, m FROM n ORDER BY id").fetchall(),
                         [([0.5, 2], {"7": [noon]}), ([1, None, 2.5], {"1": [], "2": [noon]}), ([], {})])
        self.assertRaises(windrow.DataError, self.db.insert, "n", [[4, [], {None: []}]])

    def test_rows_share_common_columns(self) -> None:
        self.assertEqual(self.db.features("f", [{"n": 1}, {"n": 2}], common={"k": "a", "ts": NOON}),
                         [{"ts": NOON, "total": 1}, {"ts": NOON, "total": 2}])

    def test_a_session_keeps_its_mode_and_zone(self) -> None:
        self.db.execute("SET @@execute_mode = 'offline'; SET @@time_zone = 'Asia/Tokyo'")
        self.db.execute("INSERT INTO t (ts) VALUES (?)", [NOON.replace(hour=21, tzinfo=None)])
        self.assertEqual(self.db.execute("SELECT ts FROM t").fetchall(), [(NOON,)])
        self.assertEqual(self.db.execute("SET @@execute_mode = 'online'; SELECT ts FROM t").fetchall(), [])

    def test_features_take_the_form_of_their_rows(self) -> None:
        row = {"k": "a", "ts": NOON, "n": 2, "v": None, "day": None, "ok": None}
        self.assertEqual(self.db.features("f", [row], store=True), [{"ts": NOON, "total": 2}])
        self.assertEqual(self.db.features("f", [list(row.values())], version=1), [[NOON, 4]])
        frame = pandas.DataFrame([row, {**row, "k": "b", "n": None}], index=[7, 9])
        self.db.insert("t", frame, idempotency_key="once")
        self.db.insert("t", frame, idempotency_key="once")
        self.assertEqual(self.db.features("f", frame)["total"].fillna(-1).to_dict(), {7: 6, 9: -1})
        self.assertEqual(self.db.execute("SELECT k FROM t").fetch_frame()["k"].tolist(), ["a", "a", "b"])

    def test_errors_have_their_class_and_cause(self) -> None:
        with self.assertRaisesRegex(windrow.ProgrammingError, 'line 1:8: unknown column "tss"'):
            self.db.execute("SELECT tss FROM t")
        with self.assertRaisesRegex(windrow.DataError, 'column "n": expected bigint'):
            self.db.insert("t", [{"n": 1.5}])
        with self.assertWarnsRegex(windrow.Warning, "version 2"):
            self.db.execute("DEPLOY OR REPLACE f SELECT k FROM t")

    def test_a_query_with_rows_warns_too_and_strict_lasts(self) -> None:
        with self.assertWarnsRegex(windrow.Warning, "^warning: .* in double quotes") as caught:
            self.db.execute('SELECT "k" FROM t')
        self.assertEqual(caught.filename, __file__)
        self.db.execute("SET @@strict = true")
        with self.assertRaisesRegex(windrow.ProgrammingError, "strict mode"):
            self.db.execute('SELECT "k" FROM t')

    def test_a_time_without_a_zone_is_one_instant_on_every_route(self) -> None:
        self.db.execute("SET @@time_zone = 'Asia/Tokyo'")
        row = ["a", NOON.replace(hour=21, tzinfo=None), 1, None, None, None]
        self.db.insert("t", [row])
        self.assertEqual(self.db.features("f", [row], store=True), [[NOON, 2]])
        self.assertEqual(self.db.execute("SELECT ts FROM t").fetchall(), [(NOON,)] * 2)
