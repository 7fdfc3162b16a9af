"""One HTTP connection to a node, kept open between calls."""

import http.client
import json
import selectors
import ssl
import urllib.parse
from typing import Any, Optional, Sequence

from . import errors


class Transport:
    def __init__(self, url: str, token: Optional[str], timeout: Optional[float], ca_file: Optional[str]) -> None:
        parts = urllib.parse.urlsplit(url if "://" in url else f"http://{url}")
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise errors.InterfaceError("the URL has the form http://HOST:PORT")
        self._url = f"{parts.scheme}://{parts.netloc}"
        self._headers = {"Content-Type": "application/json"}
        if token:
            self._headers["Authorization"] = "Bearer " + "".join(c for c in token if "!" <= c <= "~")
        self._http = (
            http.client.HTTPSConnection(parts.netloc, timeout=timeout,
                                        context=ssl.create_default_context(cafile=ca_file))
            if parts.scheme == "https" else http.client.HTTPConnection(parts.netloc, timeout=timeout))

    def call(self, method: str, path: Sequence[str], body: Any = None, query: str = "",
             idempotency_key: Optional[str] = None) -> Any:
        """The reply's data. Nothing is sent twice, since the first may have been carried out."""
        target = "".join("/" + urllib.parse.quote(part, safe="") for part in path) + query
        headers = dict(self._headers)
        if idempotency_key is not None:
            headers["Idempotency-Key"] = urllib.parse.quote(idempotency_key, safe="")
        try:
            self._forget_if_closed()
            self._http.request(method, target, None if body is None else json.dumps(body).encode(), headers)
            reply = json.loads(self._http.getresponse().read())
        except (OSError, http.client.HTTPException, ValueError) as cause:
            self._http.close()
            raise errors.OperationalError(f"no node answers at {self._url}: {cause}") from cause
        except BaseException:
            self._http.close()
            raise
        if not isinstance(reply, dict) or "code" not in reply:
            raise errors.OperationalError(f"{self._url} is no Windrow node")
        if reply["code"] != 0:
            raise errors.from_reply(reply["code"], reply["msg"])
        return reply.get("data")

    def _forget_if_closed(self) -> None:
        """An idle connection has something to read only when the node has closed it."""
        if self._http.sock is not None:
            with selectors.DefaultSelector() as selector:
                selector.register(self._http.sock, selectors.EVENT_READ)
                closed = selector.select(0)
            if closed:
                self._http.close()

    def close(self) -> None:
        self._http.close()
