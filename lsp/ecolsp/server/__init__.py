"""The language server. It translates between the protocol and `ecolang.ide`, and decides nothing.

The event loop only moves messages. One worker thread owns the `Session` and does all analysis,
in the order in which the messages came. A run is a child process.
"""
