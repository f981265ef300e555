import pytest

from ecolang.ide.rename import RenameError, rename
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree


@pytest.mark.parametrize(
    ("extension", "name", "text"),
    [
        (
            "josh",
            "Oak",
            "start organism «Tr‸ee»\nend organism" + PATCH.replace(" Tree\n", " «Tree»\n"),
        ),
        ("josh", "size", tree("«a».init = 0", "«a».step = prior.«‸a» + 1", "b.step = «a»")),
        ("josh", "stem.size", tree("«a».init = 0", "«a».step = prior.«‸a» + 1")),
        ("josh", "girth", tree("«stem.size».init = 0", "b.step = prior.«stem.si‸ze»")),
        ("josh", "fully grown", tree('state.init = "«o‸ld»"', 'start state "«old»"', "end state")),
        ("josh", "rise", tree("a.init = {", "  const «up» = 2", "  return «u‸p» * «up»", "}")),
        ("josh", "foot", tree("a.init = 1 «f‸t» + 2 feet") + "start unit «ft» alias feet end unit"),
        ("josh", "foot", tree("a.init = 1 ft + 2 «f‸eet»") + "start unit ft alias «feet» end unit"),
        (
            "josh",
            "annum",
            tree("a.init = external R at «y‸» 2").replace("alias years", "alias «y»"),
        ),
        ("josh", "size", tree("«‸a».init = 0", "broken.init = (1 +", "b.step = «a»")),
        ("josh", "size", tree("«‸a».init = 0", "broken.init = (prior.«a» + «a» +")),
        ("josh", "rise", tree("a.init = {", "  const «up» = 2", "  return «u‸p» * (", "}")),
        ("ecomod", "Eat", hare("hare.«Fe‸ed»(1, 2);").replace("Action Feed", "Action «Feed»")),
        ("ecomod", "total", hare("int «n» = 0; «‸n»++; { int m = «n»; }")),
        (
            "ecomod",
            "full",
            hare(rules='«f‸ed»: if hunger > 3 goto "«fed»";').replace('= "fed"', '= "«fed»"'),
        ),
        ("tbsl", "price", 'Init a (("«cost»", 1));\nAttribute(a, ("«cost»", a->«co‸st»));'),
        ("tbsl", "Rise", '«Up»();\nFunc «U‸p» () { Print("Up"); }'),
        ("tbsl", "b", 'Init a (("x", 1));\nFunc F («a») { Print(«‸a»); }\nF(a);'),
    ],
)
def test_changes_every_use_and_nothing_else(extension, name, text):
    project = Project(extension, text)
    assert rename(*project.cursor, name).edits == [(span, name) for span in project.marked]


def test_reaches_closed_importers_and_settings():
    library = "start organism Tree\n  height.init = config site.«ga‸in»\nend organism"
    model = 'import "lib.josh"' + PATCH + SIMULATION
    others = {
        "lib.josh": library,
        "site.jshc": "«gain» = 1 m\nloss = 2 m",
        "other.josh": tree("a.init = config site.«gain»"),
    }
    project = Project("josh", model, others)
    assert rename(*project.cursor, "growth").edits == [(span, "growth") for span in project.marked]


def test_renames_together_what_a_mixed_collection_reads_together():
    text = """
        start organism Oak
          «hei‸ght».init = 1 m
        end organism
        start organism Ash
          «height».init = 1 m
        end organism
        start patch Default
          Trees.init = (create 1 of Oak) | (create 1 of Ash)
          tall.step = max(Trees.«height»)
        end patch
    """
    project = Project("josh", text)
    assert rename(*project.cursor, "size").edits == [(span, "size") for span in project.marked]


def test_copes_with_long_sums_in_deep_brackets():
    value = "(" * 60 + "a" + f"{' + a' * 22})" * 60
    project = Project("josh", tree("‸a.step = 1", f"b.step = {value}"))
    assert len(rename(*project.cursor, "c").edits) == 2 + 22 * 60


def test_may_mend_a_misspelt_definition():
    text = tree("«heig‸th».init = 1 m", "b.init = height", "c.init = b + 1 km")
    project = Project("josh", text)
    assert rename(*project.cursor, "height").edits == [(project.marked[0], "height")]


@pytest.mark.parametrize(
    ("extension", "name", "reason", "text"),
    [
        ("josh", "b", "taken by the attribute of `Tree`", tree("‸a.init = 1", "b.init = 2")),
        ("josh", "limit", "reserved word", tree("‸a.init = 1")),
        ("josh", "prior", "means something else", tree("‸a.init = 1")),
        ("josh", "y", "line 3 of model.josh", tree('state.init = "‸x"', 'a.init = (state == "x"')),
        ("ecomod", "n", "line 18", hare("print(hare.hunger 1 ? ?);\n  hare.hun‸ger++;")),
        ("tbsl", "y", "line 2", 'Init a (("‸x", 1));\nPrint(a->x ? ? 3);'),
        ("josh", "2nd", "cannot be a name", tree("‸a.init = 1")),
        ("josh", "two words", "cannot be a name", tree("‸a.init = 1")),
        ("josh", " ", "empty", tree("‸a.init = 1")),
        ("josh", "b", "no name here", tree("a.init = ‸1")),
        ("josh", "b", "cannot be renamed", tree("a.init = 1 ‸m")),
        ("josh", 'a"b', "quotes", tree('state.init = "‸x"', 'start state "x"', "end state")),
        (
            "josh",
            "y",
            "`y`",
            tree('state.init = "‸x"', 'start state "x" state.step = "y" end state'),
        ),
        ("josh", "a", "`a`", tree("a.init = 1", "b.init = {", "const ‸c = 2", "return a + c", "}")),
        ("ecomod", "while", "reserved word", hare("int ‸n = 0;")),
        ("ecomod", "hare", "`hare`", hare("int ‸n = 0;")),
        ("ecomod", "hungry", "`hungry`", hare(rules='f‸ed: if hunger > 3 goto "hungry";')),
        ("ecomod", "hunger", "`hunger`", hare().replace("int amount", "int am‸ount")),
        ("ecomod", "start", "cannot be renamed", hare().replace("main", "ma‸in")),
        ("josh", "b", "is an export", tree("export.‸a.step = 1")),
        ("josh", "b", "is an assertion", tree("assert.‸a.step = true")),
        (
            "josh",
            "steps.low",
            "would be a setting",
            SIMULATION.replace("end sim", "‸a = 1\nend sim") + PATCH,
        ),
        (
            "josh",
            "old",
            "through a copy",
            tree('state.init = "‸adult"', "was.step = prior.state", 'n.step = was == "adult"'),
        ),
        ("tbsl", "While", "reserved word", 'Init ‸a (("x", 1));'),
        ("tbsl", "y", "`y`", 'Init a (("‸x", 1), ("y", 2));'),
        ("tbsl", "x y", "`x y`", 'Init a (("‸x", 1));\nPrint(a->x);'),
        ("tbsl", "a", "`a`", 'Init a (("x", 1));\nFunc F (‸b) { Print(a); Print(b); }\nF(a);'),
    ],
)
def test_refuses_with_a_reason(extension, name, reason, text):
    with pytest.raises(RenameError, match=reason):
        rename(*Project(extension, text).cursor, name)


def test_refuses_a_clash_in_a_closed_importer():
    others = {
        "lib.josh": "start organism Tree\n  hei‸ght.init = 1 m\nend organism",
        "other.josh": 'import "lib.josh"\nupdate organism Tree\n  size.init = 1\nend organism',
    }
    project = Project("josh", 'import "lib.josh"' + PATCH + SIMULATION, others)
    with pytest.raises(RenameError, match="`size`"):
        rename(*project.cursor, "size")


def test_a_setting_is_renamed_in_the_path_of_an_export():
    text = tree("a.init = config plan.«sc‸ale»").replace(
        "end simulation", 'exportFiles.patch = "out_{plan.«scale»}.csv" end simulation'
    )
    project = Project("josh", text, {"plan.jshc": "«scale» = 2"})
    assert sorted(edit.span for edit in rename(*project.cursor, "size").edits) == project.marked


INVENTORY = """
start external Plot
  source.location = "file://plot.csv"
end external
start patch Default
  Trees.init = create Tree from Plot
end patch
start organism Tree
  {}
end organism
"""
PLOT = {"plot.csv": "x,y,Stem height (m),Age,State\n5,5,2,3,seedling\n15,5,9,40,adult\n"}
TWO_PATCHES = """
start patch {}
  wet.step = 0
end patch
start patch Marsh
  location = here.x < 10 m
end patch
"""
RAIN = """
start external {}
  {}
end external
start patch Default
  wet.step = external {} / 1 m
end patch
start unit mm
  m = current / 1000
end unit
"""
RAIN_FILES = {"rain.csv": "step,Rain (mm)\n0,1\n1,2\n2,3\n3,4\n"}
RAIN_CSV = 'source.location = "file://rain.csv"'


@pytest.mark.parametrize(
    ("name", "reason", "text", "others"),
    [
        (
            "size",
            r"`Tree.stemHeight` would no longer .* column `Stem height` of plot.csv",
            INVENTORY.format("stem‸Height.init = 1 m"),
            PLOT,
        ),
        *(
            (
                name,
                r"`Tree.size` would take its first value from the column `Stem height` of plot.csv",
                INVENTORY.format("si‸ze.init = 1 m"),
                PLOT,
            )
            for name in ("stemHeight", "stem_height", "STEMHEIGHT")
        ),
        ("age", "column `Age` of plot.csv", INVENTORY.format("ol‸d.init = false"), PLOT),
        ("size", "`Plot`, whose file cannot be read", INVENTORY.format("‸a.init = 1"), {}),
        ("old", "cannot be read", INVENTORY.format('state.init = "ad‸ult"'), {}),
        (
            "grown",
            'the state "adult" would no longer match .* column `State` of plot.csv',
            INVENTORY.format('state.init = "seedling"  start state "ad‸ult" a.step = 1 end state'),
            PLOT,
        ),
        (
            "adult",
            'the state "old" would match .* column `State` of plot.csv',
            INVENTORY.format('state.init = "seedling"  start state "o‸ld" a.step = 1 end state'),
            PLOT,
        ),
        (
            "old",
            "column `Stage` of rates.csv",
            'start external Rates source.location = "file://rates.csv" end external'
            + PATCH
            + 'start organism Tree state.init = "ad‸ult"  a.step = external Rates.gain at state'
            + " end organism",
            {"rates.csv": "Stage,Gain\nadult,1\nseedling,2\n"},
        ),
        ("Grass", "`Default` would no longer fill the cells", TWO_PATCHES.format("Def‸ault"), {}),
        ("Default", "`Grass` would fill the cells", TWO_PATCHES.format("Gra‸ss"), {}),
        (
            "seeds",
            "line 2 of model.josh would no longer give the same value",
            "start patch Default\n a.step = config site.seeds else 5\n"
            " b.step = config site.ra‸te\nend patch",
            {"site.jshc": "rate = 2"},
        ),
        (
            "millimetre",
            "line 6 of model.josh",
            RAIN.format("Rain", RAIN_CSV, "Rain").replace("unit mm", "unit m‸m"),
            RAIN_FILES,
        ),
        (
            "Snow",
            "`Rain` would no longer read Rain.jshd",
            RAIN.format("Ra‸in", 'source.units = "mm"', "Rain"),
            {"Rain.jshd": b"", "Snow.jshd": b""},
        ),
    ],
)
def test_refuses_to_change_what_goes_by_a_name_alone(name, reason, text, others):
    with pytest.raises(RenameError, match=reason):
        rename(*Project("josh", text + SIMULATION, others).cursor, name)


def test_a_patch_type_is_renamed_in_the_setting_that_picks_it():
    simulation = SIMULATION.replace("end sim", 'grid.patch = "«Grass»"\nend sim')
    project = Project("josh", TWO_PATCHES.format("«Gra‸ss»") + simulation)
    assert rename(*project.cursor, "Sward") == ([(span, "Sward") for span in project.marked], "")


def test_refuses_a_name_that_would_make_a_sampling_setting_mean_something_else():
    simulation = SIMULATION.replace("end sim", "sampling.Trees = 1 count\nend sim")
    text = PATCH.replace("Trees", "Tre‸es") + "start organism Tree end organism" + simulation
    with pytest.raises(RenameError, match="would no longer follow a `sampling` setting"):
        rename(*Project("josh", text).cursor, "general")


@pytest.mark.parametrize(
    ("name", "text", "others"),
    [
        ("stem_height", INVENTORY.format("«stem‸Height».init = 1 m"), PLOT),
        ("girth", INVENTORY.format("«si‸ze».init = 1 m"), PLOT),
        ("Survey", INVENTORY.format("age.init = 1").replace("Plot", "«Pl‸ot»"), PLOT),
        ("Wetness", RAIN.format("«Ra‸in»", RAIN_CSV, "«Rain»"), RAIN_FILES),
        ("Grass", "start patch «Def‸ault» wet.step = 0 end patch", {}),
    ],
)
def test_allows_a_name_that_still_finds_the_same(name, text, others):
    project = Project("josh", text + SIMULATION, others)
    assert rename(*project.cursor, name) == ([(span, name) for span in project.marked], "")
