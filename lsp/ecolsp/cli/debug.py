"""`ecolsp debug`: starts the debugger, for an editor."""

from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "It speaks the Debug Adapter Protocol on stdin and stdout."


def execute(arguments: Namespace) -> int:
    from ecolsp.debug.adapter import Adapter
    from ecolsp.debug.wire import Wire
    from ecolsp.shared.streams import claim_standard_streams
    from ecorun.process import dedicate_process

    dedicate_process()
    Adapter(Wire(*claim_standard_streams())).serve()
    return 0
