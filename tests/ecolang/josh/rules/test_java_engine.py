"""`java-engine`, for layers in percent, collections, and what only later versions have."""

from tests.support.josh_models import expect, model, stanza

STEPS = "steps.high = 3\n"
SLOPE = stanza("external", "Slope", 'source.location = "slope.csv"\nsource.units = "percent"')


def test_a_layer_in_percent_agrees_only_with_whole_numbers():
    patch = """
    slope.step = external Slope
    a.step = slope > 60 and slope > 0 and slope < external Slope
    b.step = slope > 60%  # java-engine
    c.step = map slope from [0, 100] to [0%, 50%]
    d.step = map slope from [0%, 100%] to [0, 1]  # java-engine
    e.step = limit slope to [10, 90]
    f.step = slope * 2 m  # java-engine
    g.step = slope / external Slope
    h.step = sum(here.Slope)  # java-engine
    i.step = count(here.Slope) > 60%
    export.slope.step = slope  # java-engine
    export.steep.step = a
    """
    text = model(
        patch=patch,
        simulation=STEPS,
        rest=SLOPE.replace('"slope.csv"', '"slope.csv"  # java-engine'),
    )
    expect(text, java_engine=True, others={"slope.csv": "slope\n70\n"})


def test_collections_texts_and_signs():
    patch = """
    a.step = sum(Trees.h * Trees.h)  # java-engine
    b.step = sum(Trees.h * 2)
    c.step = sum(sample normal with mean of Trees.h std of 1 m)  # java-engine
    d.step = sample normal with mean of mean(Trees.h) std of 1 m
    e.step = sample ("oak" | "pine")
    f.step = -2  # java-engine
    g.step = -2 m
    """
    expect(model("h.init = 1 m", patch, STEPS), java_engine=True)


def test_spin_up_and_origins():
    tree = """
    h.init = 1 m
    age.init = 0 years  # java-engine
    start init through "planted"
      h = 2 m
    end init
    """
    patch = """
    Planted.init = create 1 of Tree through "planted"
    n.step = meta.stepCount  # java-engine
    y.step = meta.year
    """
    spin = "start spinup  # java-engine\n  duration = 2 years\nend spinup\n"
    expect(model(tree, patch, STEPS + spin), java_engine=True)


def test_the_year_of_a_calendar():
    grid = """
    grid.size = 10 m
    time.type = "ISO"
    time.low = "2030-01-01"
    time.high = "2030-03-01"
    time.interval = "P1M"
    """
    patch = "y.step = meta.year  # java-engine\nn.step = meta.stepCount"
    expect(model(patch=patch, grid=grid), java_engine=True)
