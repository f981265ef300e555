from tests.support.cursor import SIMULATION, Project

MODEL = """
start external Weather  source.location = "file://weather.csv"  end external
start external Plot  source.location = "file://plot.csv"  end external
start external Soil  source.location = "file://soil.csv"  end external
start patch Marsh
  location = external Soil.depth > config site.least
  wet.step = external Weather.rain
  growth.step = external Weather.rain * external Weather.sun
  Trees.init = create Tree from Plot
end patch
start patch Rest
  location = all
end patch
start organism Tree
  stemHeight.init = 1
end organism
"""
FILES = {
    "weather.csv": "step,Rain,Sun,Wind\n0,1,2,3\n1,1,2,3\n2,1,2,3\n3,1,2,3\n",
    "plot.csv": "x,y,Stem height\n5,5,2\n",
    "soil.csv": "x,y,Depth\n5,5,2\n",
    "site.jshc": "least = 1",
}


def test_a_table_is_one_box_and_a_location_shows_what_decides_it():
    [diagram] = Project("josh", MODEL + SIMULATION, FILES).view.facts.diagrams
    names = {node.id: f"{node.group}.{node.label}" for node in diagram.nodes}
    tables = [(node.label, node.parts) for node in diagram.nodes if node.kind == "data"]
    assert tables == [
        ("Weather", ("rain", "sun")),
        ("Plot", ("Stem height",)),
        ("Soil", ("depth",)),
    ]
    assert {(names[edge.source], names[edge.target], edge.label) for edge in diagram.edges} == {
        ("Data.Weather", "Marsh.wet", "rain"),
        ("Data.Weather", "Marsh.growth", ""),
        ("Data.Plot", "Marsh.Trees", ""),
        ("Data.Plot", "Tree.stemHeight", ""),
        ("Data.Soil", "Marsh.location", ""),
        ("Settings.least", "Marsh.location", ""),
    }
    assert "Rest.location" not in names.values()
