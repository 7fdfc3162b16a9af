"""The main job on real input, checked against a plain computation, across a kill -9.

Usage: .ci/taxi.py TAXI_CSV [THE_SAME_ROWS_AS_PARQUET]
"""

import calendar
import csv
import io
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import windrow

LAUNCHER = str(Path(__file__).resolve().parent.parent / "windrow")
TABLE = """
CREATE TABLE trips (id string, vendor_id int, pickup_datetime timestamp, dropoff_datetime timestamp,
  passenger_count int, pickup_longitude double, pickup_latitude double, dropoff_longitude double,
  dropoff_latitude double, store_and_fwd_flag string, trip_duration int)"""
FEATURES = """
SELECT id, sum(pickup_latitude) OVER vendor, max(trip_duration) OVER vendor,
       avg(pickup_latitude) OVER party, count(*) OVER party
FROM trips
WINDOW vendor AS (PARTITION BY vendor_id ORDER BY pickup_datetime ROWS_RANGE 1d PRECEDING),
       party AS (PARTITION BY passenger_count ORDER BY pickup_datetime ROWS_RANGE 7d PRECEDING)"""
DAY = 86_400_000

Trip = list[Any]


def millis(text: str) -> int:
    return 1000 * calendar.timegm(time.strptime(text, "%Y-%m-%d %H:%M:%S"))


def read_trips(file: Path) -> list[Trip]:
    parsers: list[Callable[[str], Any]] = [str, int, millis, millis, int, float, float, float, float, str, int]
    with file.open() as text:
        return [[parse(cell) for parse, cell in zip(parsers, row)] for row in list(csv.reader(text))[1:]]


def expected(trip: Trip, before: list[Trip], after: list[Trip]) -> tuple[Any, ...]:
    """Of the trips with the same time, those that arrived before this one count."""
    now = trip[2]
    visible = [other for other in before if now - 7 * DAY <= other[2] <= now]
    visible += [other for other in after if now - 7 * DAY <= other[2] < now] + [trip]
    vendor = [other for other in visible if other[1] == trip[1] and other[2] >= now - DAY]
    party = [other[6] for other in visible if other[4] == trip[4]]
    return (trip[0], math.fsum(other[6] for other in vendor), max(other[10] for other in vendor),
            math.fsum(party) / len(party), len(party))


def check(what: str, actual: object, wanted: object) -> None:
    if actual != wanted:
        sys.exit(f"{what}: got {actual}, expected {wanted}")


def backfill(folder: Path, file: Path) -> list[tuple[Any, ...]]:
    script = folder / "trips.sql"
    script.write_text(f"{TABLE}; {FEATURES}")
    text = subprocess.check_output([LAUNCHER, "backfill", str(script), "--table", f"trips={file}"], text=True)
    return [(row[0], float(row[1]), int(row[2]), float(row[3]), int(row[4]))
            for row in list(csv.reader(io.StringIO(text)))[1:]]


@contextmanager
def node(folder: Path, file_root: Path) -> Iterator[windrow.Connection]:
    """A node that ends by SIGKILL."""
    command = [LAUNCHER, "serve", "--port=0", f"--data-dir={folder / 'data'}", f"--file-root={file_root}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield windrow.connect(process.stdout.readline().split()[-1], database="taxi", timeout=120)
        finally:
            process.kill()


def check_served(db: windrow.Connection, stored: list[Trip]) -> None:
    check("stored rows", db.execute("SELECT count(*) FROM trips").fetchone(), (len(stored),))
    requests = stored[::20]
    for trip, features in zip(requests, db.features("f", requests), strict=True):
        check("served", tuple(features), expected(trip, stored, []))


def main(file: Path, parquet: Path | None = None) -> None:
    trips = read_trips(file)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        training = backfill(folder, file)
        check("backfilled rows", len(training), len(trips))
        for number, row in enumerate(training):
            check("backfilled", row, expected(trips[number], trips[:number], trips[number + 1:]))
        if parquet:
            check("the same backfill from Parquet", backfill(folder, parquet) == training, True)
        late = [[f"late{trip[0]}", *trip[1:]] for trip in trips[:200]]
        with node(folder, file.parent) as db:
            db.execute(f"CREATE DATABASE taxi; {TABLE}; LOAD DATA INFILE '{file.name}' INTO TABLE trips")
            db.execute(f"DEPLOY f {FEATURES}")
            check_served(db, trips)
            db.insert("trips", late)
        with node(folder, file.parent) as db:
            check_served(db, trips + late)
    print(f"{len(trips)} trips: the backfill, the node and the node after kill -9 equal the reference.")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
