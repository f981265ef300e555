"""JUnit XML: a suite for each file, and a case for each diagnostic. Hints are not failures."""

from collections.abc import Mapping, Sequence
from typing import TextIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.source import Source
from ecolsp.shared.places import described, place_of
from ecolsp.shared.text import printable, shown_path


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    by_file: dict[str, list[Diagnostic]] = {path: [] for path in sorted(sources)}
    for found in diagnostics:
        by_file.setdefault(found.span.path, []).append(found)
    root = Element("testsuites", name="ecolsp")
    for path, findings in by_file.items():
        name = printable(shown_path(path))
        suite = SubElement(root, "testsuite", name=name)
        suite.extend([_case(found, name, sources) for found in findings])
        if not findings:
            SubElement(suite, "testcase", name="check", classname=name, file=name)
        _count(suite)
    _count(root)
    indent(root)
    document = tostring(root, encoding="us-ascii").decode()
    stream.write(f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n')


def _case(found: Diagnostic, file: str, sources: Mapping[str, Source]) -> Element:
    place = place_of(found.span, sources)
    name = f"{found.code} at {place.line}:{place.column}"
    case = Element("testcase", name=name, classname=file, file=file, line=str(place.line))
    if found.severity is Severity.HINT:
        detail = SubElement(case, "system-out")
    else:
        detail = SubElement(
            case, "failure", type=found.severity.value, message=printable(found.message)
        )
    detail.text = f"{printable(str(place))}: {described(found, sources)}"
    return case


def _count(element: Element) -> None:
    element.set("tests", str(len(element.findall(".//testcase"))))
    element.set("failures", str(len(element.findall(".//failure"))))
    element.set("errors", "0")
