"""Just enough of an LSP client to time a server over its standard input and output."""

import json
import pathlib
import subprocess
import time
from collections.abc import Callable
from typing import Any, Self

Json = Any


class Client:
    """A server with one open document. A time runs from writing a message until the last byte of its answer."""

    def __init__(self, tablog: pathlib.Path, path: pathlib.Path) -> None:
        self.server = subprocess.Popen([tablog, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.path = path
        self.version = 0
        self.last_id = 0
        self.request("initialize", {"capabilities": {}, "rootUri": path.parent.as_uri()})
        self._send({"method": "initialized", "params": {}})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.communicate()

    def open(self) -> tuple[float, Json]:
        """The seconds until the document's diagnostics, and those."""
        document = {**self._next_version(), "languageId": "tablog", "text": self.path.read_text(encoding="utf-8")}
        return self._diagnose("textDocument/didOpen", {"textDocument": document})

    def replace_lines(self, first: int, count: int, text: str) -> tuple[float, Json]:
        """Returns as `open` does."""
        start, end = ({"line": line, "character": 0} for line in (first, first + count))
        change = {"range": {"start": start, "end": end}, "text": f"{text}\n"}
        return self._diagnose(
            "textDocument/didChange", {"textDocument": self._next_version(), "contentChanges": [change]}
        )

    def ask(self, feature: str, **params: Json) -> tuple[float, Json]:
        """The seconds and result of a request about the document."""
        return self.request(f"textDocument/{feature}", {"textDocument": {"uri": self.path.as_uri()}, **params})

    def request(self, method: str, params: Json) -> tuple[float, Json]:
        self.last_id += 1
        message = {"id": self.last_id, "method": method, "params": params}
        seconds, reply = self._exchange(message, lambda got: "method" not in got and got["id"] == self.last_id)
        return seconds, reply["result"]

    def mebibytes(self, field: str) -> float:
        """The server's resident memory: `VmRSS` now, or `VmHWM` at its peak."""
        lines = pathlib.Path(f"/proc/{self.server.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024

    def _next_version(self) -> Json:
        self.version += 1
        return {"uri": self.path.as_uri(), "version": self.version}

    def _diagnose(self, method: str, params: Json) -> tuple[float, Json]:
        def is_answer(got: Json) -> bool:
            is_diagnostics = got.get("method") == "textDocument/publishDiagnostics"
            return bool(is_diagnostics and got["params"].get("version") == self.version)

        seconds, published = self._exchange({"method": method, "params": params}, is_answer)
        return seconds, published["params"]["diagnostics"]

    def _exchange(self, message: Json, is_answer: Callable[[Json], bool]) -> tuple[float, Json]:
        start = self._send(message)
        while True:
            body = self._receive()
            seconds = time.perf_counter() - start
            if is_answer(got := json.loads(body)):
                return seconds, got

    def _send(self, message: Json) -> float:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}, ensure_ascii=False).encode()
        start = time.perf_counter()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.server.stdin.flush()
        return start

    def _receive(self) -> bytes:
        assert self.server.stdout
        headers = {}
        while line := self.server.stdout.readline().strip():
            name, _, value = line.partition(b":")
            headers[name.lower()] = value
        if not headers:
            raise EOFError("the server has ended")
        return self.server.stdout.read(int(headers[b"content-length"]))
