"""JSON-RPC, by pygls, made to answer every request, even a malformed one."""

import json
import logging
import re
from enum import Enum
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.io_ import StdinAsyncReader
from pygls.protocol import JsonRPCProtocol, default_converter

log = logging.getLogger(__name__)

_LENGTH = re.compile(rb"content-length: *(\d{1,10})\s*", re.IGNORECASE)


def tolerant_converter() -> Any:
    """Keeps a value that an enumeration lacks as it came, since a newer client may send one."""

    def member_or_value(value: object, enumeration: type[Enum]) -> object:
        return next((each for each in enumeration if each.value == value), value)

    converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(lsp).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, member_or_value)
    return converter


class Connection(JsonRPCProtocol):
    """Not pygls's LanguageServerProtocol, which keeps its own copy of each text, in other lines."""

    is_initialized = False
    is_shut_down = False

    def get_message_type(self, method: str) -> type[Any] | None:
        return lsp.METHOD_TO_TYPES.get(method, (None,))[0]

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "method" not in data:
            return super().structure_message(data)
        if data["method"] in (lsp.SHUTDOWN, lsp.EXIT):
            data.pop("params", None)
        try:
            self._admit(str(data["method"]))
            return self._structured(data)
        except JsonRpcException as error:
            if "id" in data:
                self._refuse(data["id"], error)
            return None

    async def listen(self, reader: StdinAsyncReader) -> None:
        """Handles messages until the input ends."""
        length = None
        while header := await reader.readline():
            if match := _LENGTH.fullmatch(header):
                length = int(match[1])
            elif length is not None and not header.strip():
                body, length = await reader.readexactly(length), None
                try:
                    self._receive(body)
                except Exception:
                    log.exception("A message could not be handled.")

    def workspace_edit(self, data: object) -> lsp.WorkspaceEdit:
        try:
            edit: lsp.WorkspaceEdit = self._converter.structure(data, lsp.WorkspaceEdit)
        except Exception as error:
            raise JsonRpcInvalidParams("The edit is malformed.") from error
        return edit

    def _receive(self, body: bytes) -> None:
        """Handles one message, or answers that it is none."""
        try:
            data = json.loads(body)
        except (ValueError, RecursionError):
            self._refuse(None, JsonRpcParseError("The message is not valid JSON."))
            return
        if not isinstance(data, dict) or data.get("jsonrpc") != self.VERSION:
            id = data.get("id") if isinstance(data, dict) else None
            self._refuse(id, JsonRpcInvalidRequest("The message is not one of JSON-RPC 2.0."))
        elif (message := self.structure_message(data)) is not None:
            self.handle_message(message)

    def _refuse(self, id: object, error: JsonRpcException) -> None:
        """The id is sent even when it is null, which pygls would leave out."""
        self._send_data({"jsonrpc": self.VERSION, "id": id, "error": error.to_response_error()})

    def _admit(self, method: str) -> None:
        if method in (lsp.EXIT, lsp.CANCEL_REQUEST):
            return
        if self.is_shut_down:
            raise JsonRpcInvalidRequest("The server has been shut down.")
        if not self.is_initialized and method != lsp.INITIALIZE:
            raise JsonRpcServerNotInitialized
        if self.is_initialized and method == lsp.INITIALIZE:
            raise JsonRpcInvalidRequest("The server is already initialized.")
        if method not in self.fm.features:
            raise JsonRpcMethodNotFound.of(method)

    def _structured(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            message = f"The parameters of {data['method']} are malformed."
            log.warning(message)
            raise JsonRpcInvalidParams(message) from error
