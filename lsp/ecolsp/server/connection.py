"""JSON-RPC, by pygls, made to answer every request, even a malformed one."""

import logging
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import JsonRPCProtocol

log = logging.getLogger(__name__)


class Connection(JsonRPCProtocol):
    """Not pygls's LanguageServerProtocol, which keeps its own copy of each text, in other lines."""

    is_initialized = False
    is_shut_down = False

    def get_message_type(self, method: str) -> type[Any] | None:
        return lsp.METHOD_TO_TYPES.get(method, (None,))[0]

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" not in data or "method" not in data:
            return super().structure_message(data)
        if data["method"] in (lsp.SHUTDOWN, lsp.EXIT):
            data.pop("params", None)
        try:
            self._admit(str(data["method"]))
            return self._structured(data)
        except JsonRpcException as error:
            if "id" in data:
                self._send_response(data["id"], error=error.to_response_error())
            return None

    def handle_message(self, message: Any) -> None:
        if message is not None:
            super().handle_message(message)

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
