"""`ecolsp serve`: starts the language server, for an editor."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--stdio", action="store_true", help="talk on stdin and stdout, as it always does"
    )
    parser.add_argument(
        "--clientProcessId", type=int, metavar="PID", help="exit when this process does"
    )
    parser.add_argument("--verbose", action="store_true", help="log each request on stderr")


def execute(arguments: argparse.Namespace) -> int:
    from ecolsp.server.app import serve

    serve(arguments.clientProcessId, verbose=arguments.verbose)
