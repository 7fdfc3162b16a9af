"""A session with a node."""

import contextlib
import inspect
import os
import uuid
import warnings
from typing import Any, Iterable, Mapping, Optional, Sequence

from . import errors, values
from .cursor import Cursor
from .transport import Transport


def connect(url: str = "http://127.0.0.1:9080", database: Optional[str] = None, *, token: Optional[str] = None,
            time_zone: Optional[str] = None, timeout: Optional[float] = None,
            ca_file: Optional[str] = None, strict: Optional[bool] = None,
            ansi_quotes: Optional[bool] = None) -> "Connection":
    """Connects to a node. The token defaults to the variable WINDROW_TOKEN. With `strict`, warnings are errors."""
    transport = Transport(url, token or os.environ.get("WINDROW_TOKEN"), timeout, ca_file)
    transport.call("GET", ["dbs"])
    return Connection(transport, database, time_zone, strict, ansi_quotes)


def _warn(notes: Iterable[str]) -> None:
    """A warning points at the caller's line, however deep in this package it is raised."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(note, errors.Warning, stacklevel=level)


def _is_frame(rows: Any) -> bool:
    return hasattr(rows, "itertuples")


def _to_json(rows: Any) -> list[Any]:
    if _is_frame(rows):
        # pandas marks a missing value with NaN in a column of any type.
        rows = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return [{name: values.to_json(value) for name, value in row.items()} if isinstance(row, Mapping)
            else [values.to_json(value) for value in row] for row in rows]


class Connection:
    """For one thread. Every statement commits by itself, and USE and SET last as long as the connection."""

    def __init__(self, transport: Transport, database: Optional[str], time_zone: Optional[str],
                 strict: Optional[bool] = None, ansi_quotes: Optional[bool] = None) -> None:
        self._transport: Optional[Transport] = transport
        self._session: dict[str, Any] = {"database": database or "(none in use)", "mode": "onsync",
                                         "time_zone": time_zone, "strict": strict, "ansi_quotes": ansi_quotes}

    def _open(self) -> Transport:
        if self._transport is None:
            raise errors.InterfaceError("the connection is closed")
        return self._transport

    def _path(self, *rest: str) -> list[str]:
        return ["dbs", str(self._session["database"]), *rest]

    def _run(self, sql: str, parameters: Sequence[Any]) -> Any:
        statement = uuid.uuid4().hex
        body = {**self._session, "sql": sql, "id": statement,
                "input": {"schema": list(map(values.wire_type, parameters)),
                          "data": list(map(values.to_json, parameters))}}
        try:
            data = self._open().call("POST", self._path(), body)
        except KeyboardInterrupt:
            with contextlib.suppress(errors.Error):
                self._open().call("DELETE", ["statements", statement])
            raise
        self._session.update(data.get("session", {}))
        _warn(note for note in data.get("notes", []) if note.startswith("warning:") or not data["columns"])
        return data

    def cursor(self) -> Cursor:
        self._open()
        return Cursor(self._run)

    def execute(self, sql: str, parameters: Sequence[Any] = ()) -> Cursor:
        return self.cursor().execute(sql, parameters)

    def insert(self, table: str, rows: Any, *, idempotency_key: Optional[str] = None) -> None:
        """Stores lists, dicts or a DataFrame. A retry with the same key and rows stores them once."""
        self._open().call("PUT", self._path("tables", table),
                          {"time_zone": self._session["time_zone"], "value": _to_json(rows)}, "", idempotency_key)

    def features(self, deployment: str, rows: Any, *, version: Optional[int] = None, store: bool = False,
                 idempotency_key: Optional[str] = None, common: Optional[Mapping[str, Any]] = None) -> Any:
        """The features of lists, dicts or a DataFrame, in the same form. With `store`, the rows are also stored.

        `common` has the columns that all rows share, which the rows then leave out.
        """
        data = self._open().call(
            "POST", self._path("deployments", deployment),
            {"time_zone": self._session["time_zone"], "input": _to_json(rows), "need_schema": True, "store": store,
             "common": values.to_json(common)},
            "" if version is None else f"?version={int(version)}", idempotency_key)
        _warn(data.get("notes", []))
        kinds = [column["type"] for column in data["schema"]]
        features = [dict(zip(row, map(values.from_json, row.values(), kinds))) if isinstance(row, dict)
                    else list(map(values.from_json, row, kinds)) for row in data["data"]]
        if not _is_frame(rows):
            return features
        return type(rows)(features, index=rows.index if len(features) == len(rows) else None,
                          columns=None if features else [column["name"] for column in data["schema"]])

    def commit(self) -> None:
        """There is never anything to commit."""
        self._open()

    def close(self) -> None:
        if self._transport is not None:
            self._transport.close()
        self._transport = None

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
