from ecolang.core.facts import Diagram, DiagramEdge, DiagramKind, DiagramNode
from ecolang.diagrams import dot, mermaid

STATES = Diagram(
    DiagramKind.STATES,
    "Oak",
    (DiagramNode("a", "seed", initial=True), DiagramNode("b", "end")),
    (DiagramEdge("a", "b", "age > 2"),),
)
READS = Diagram(
    DiagramKind.DEPENDENCIES,
    "Oak",
    (DiagramNode("h", "leaf_area", group="Oak"),),
    (DiagramEdge("h", "h", delayed=True), DiagramEdge("h", "rain", in_cycle=True)),
)


def labelled(text):
    return Diagram(DiagramKind.DEPENDENCIES, "Oak", (DiagramNode(text, text),), ())


def test_mermaid():
    assert mermaid(STATES).splitlines() == [
        "flowchart LR",
        '  n0(["seed"])',
        '  n1(["end"])',
        '  n0s((" ")) --> n0',
        '  n0 -->|"age #62; 2"| n1',
    ]


def test_dot():
    assert dot(READS).splitlines() == [
        "digraph {",
        "  graph [rankdir=LR, labelloc=t];",
        "  node [shape=box];",
        '  label="Oak (dependencies)";',
        "  subgraph cluster_ng0 {",
        '    label="Oak";',
        '    n0 [label="leaf_area"];',
        "  }",
        '  n1 [label="rain"];',
        "  n0 -> n0 [style=dashed];",
        '  n0 -> n1 [color="#d62728", penwidth=2];',
        "}",
    ]


def test_several_diagrams_share_a_document_and_its_numbering_of_links():
    lines = mermaid(STATES, READS).splitlines()
    links = [line.strip() for line in lines if "->" in line]
    assert lines.count("flowchart LR") == 1
    assert links[3] == "d1n0 --> d1n1"
    assert lines[-1].startswith("  linkStyle 3 ")


def test_a_label_stays_a_label():
    text = '"]\n<b>`x`</b> %%{a}%% \\N &lt;\x1b'
    assert mermaid(labelled(text)).splitlines()[1:] == [
        '  n0["#34;#93; #60;b#62;#96;x#96;#60;/b#62; #37;#37;#123;a#125;#37;#37; #92;N #38;lt#59;"]'
    ]
    assert r'n0 [label="\"] <b>`x`</b> %%{a}%% \\N &amp;lt;"];' in dot(labelled(text))


def test_the_parts_of_a_box_are_lines_of_its_label():
    table = DiagramNode("t", "Plot", parts=("height", 'a"<b>'))
    diagram = Diagram(DiagramKind.DEPENDENCIES, "Attributes", (table,), ())
    assert 'n0["Plot<br>height<br>a#34;#60;b#62;"]' in mermaid(diagram)
    assert r'n0 [label="Plot\nheight\na\"<b>"];' in dot(diagram)
