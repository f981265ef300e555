"""`ecolsp graph`: draws a model's states and dependencies."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ecolang.core.diagnostics import Severity
from ecolang.core.facts import Diagram, DiagramKind
from ecolang.core.memo import Memo
from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecolang.diagrams import dot, mermaid
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.files import require_model
from ecolsp.cli.inputs import add_input_arguments, given_inputs
from ecolsp.cli.report import write_report
from ecolsp.cli.terminal import complain
from ecolsp.config import config_for
from ecorun.reader import DataReader

EXAMPLES = """
  ecolsp graph oak.josh                                 everything, as one Mermaid chart
  ecolsp graph oak.josh --kind states --entity Oak      the life stages of one species
  ecolsp graph oak.josh --format dot | dot -Tsvg -o oak.svg
"""

_FORMATS = {"mermaid": mermaid, "dot": dot}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the model")
    parser.add_argument(
        "--format", choices=list(_FORMATS), default="mermaid", help="(default: mermaid)"
    )
    parser.add_argument(
        "--kind",
        choices=[kind.value for kind in DiagramKind],
        help="the states and their transitions, or which attribute reads which (default: both)",
    )
    parser.add_argument("--entity", metavar="NAME", help="only this species, patch or object")
    add_input_arguments(parser)


def execute(arguments: Namespace) -> int:
    language = require_model(arguments.file)
    path = os.path.abspath(arguments.file)
    options = given_inputs(arguments, config_for(path))
    try:
        analysis = language.analyze(path, DataReader(), options, Memo())
    except ReadError as error:
        raise CommandError(f"cannot read {arguments.file}: {error}") from error
    errors = [found for found in analysis.diagnostics if found.severity is Severity.ERROR]
    write_report(errors, analysis.sources, "concise", sys.stderr)

    diagrams = [
        diagram
        for diagram in analysis.facts.diagrams
        if diagram.nodes and arguments.kind in (None, diagram.kind)
    ]
    if diagrams and arguments.entity:
        diagrams = _of_entity(diagrams, arguments.entity)
    if diagrams:
        # Both formats are UTF-8 by definition, whatever the console's own encoding.
        sys.stdout.buffer.write(_FORMATS[arguments.format](*diagrams).encode())
    else:
        missing = arguments.kind or "states or dependencies"
        complain(f"{arguments.file} has no {missing} to draw", prefix="warning")
    return Status.PROBLEMS if errors else Status.FINE


def _of_entity(diagrams: Sequence[Diagram], name: str) -> list[Diagram]:
    chosen = [part for diagram in diagrams if (part := _part_about(diagram, name))]
    if chosen:
        return chosen
    titles = {diagram.title.partition(".")[0] for diagram in diagrams if diagram.span}
    groups = {node.group for diagram in diagrams if not diagram.span for node in diagram.nodes}
    known = sorted((titles | groups) - {""})
    near = nearest(name, known)
    advice = f"did you mean `{near}`?" if near else f"choose from {', '.join(known)}"
    raise CommandError(f"there is nothing to draw for `{name}`" + (f"; {advice}" if known else ""))


def _part_about(diagram: Diagram, name: str) -> Diagram | None:
    """All of an entity's own diagram. Of a whole model's, the entity and what it touches."""
    if name in (diagram.title, diagram.title.partition(".")[0]):
        return diagram
    own = {node.id for node in diagram.nodes if node.group == name}
    if diagram.span or not own:
        return None
    edges = tuple(edge for edge in diagram.edges if edge.source in own or edge.target in own)
    shown = own.union(*((edge.source, edge.target) for edge in edges))
    nodes = tuple(node for node in diagram.nodes if node.id in shown)
    return diagram._replace(title=name, nodes=nodes, edges=edges)
