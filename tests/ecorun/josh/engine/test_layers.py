"""What the engine asks of data layers."""

import numpy as np

from ecolang.josh.program.layer_reads import When
from ecorun.josh.ports import LayerError
from tests.support.engine import Run, fault_of, organism, program_of, source

RAIN = """start external Rain
    source.location = "file://{}"  source.format = "geotiff"  source.units = "m"  {}
    end external"""


class Layers:
    """On two cells, the value is the step asked for, plus a tenth in the second."""

    def __init__(self):
        self.asked = []

    def centres(self, wanted):
        self.asked.append(wanted)
        if wanted.at > 5000:
            raise LayerError("rain.tif has no such step")
        return np.array([wanted.at, wanted.at + 0.1])

    def pixels(self, wanted):
        return np.array([0, 1, 4]), np.array([1.0, 2.0, 3.0, 4.0])


def model(patch, rest="", simulation="", location="rain.tif", more=""):
    return source(patch, rest + RAIN.format(location, more), simulation, (2, 1), first=2000)


def run(*parts, **named):
    layers = Layers()
    program = program_of(model(*parts, **named), others={"rain.tif": b""})
    return Run(program, layers=layers), layers.asked


def test_now_and_the_step_before():
    found, _ = run("""export.first.init = external Rain  export.now.step = external Rain
        export.before.step = external Rain at prior""")
    assert found.series("first") == [2000] * 3
    assert found.series("now") == [2000, 2001, 2002]
    assert found.series("before") == [1999, 2000, 2001]


def test_spin_up_reads_the_year_that_it_draws():
    spin = "start spinup  duration = 30 years  year = sample discrete uniform from 2000 to 2002"
    patch = "export.rain.step = external Rain  export.year.step = meta.year"
    found, _ = run(patch, simulation=f"{spin} end spinup")
    assert set(found.series("rain")[:30]) == {2000, 2001, 2002}
    assert found.series("rain")[30:] == [2000, 2001, 2002]
    assert found.series("rain") == found.series("year")


def test_the_moment_may_differ_between_askers():
    oak = organism("Oak", "n.init = here.x / 5 m  export.it.step = external Rain at index n")
    found, asked = run("Oaks.init = create 2 of Oak", oak)
    assert found.cells("it", entity="Oak") == [1, 1, 3.1, 3.1]
    assert {(wanted.when, wanted.at) for wanted in asked} == {(When.INDEX, 1), (When.INDEX, 3)}


def test_here_gives_every_pixel_of_the_cell():
    oak = organism("Oak", "export.it.step = sum(here.Rain)")
    assert run("Oaks.init = create 2 of Oak", oak)[0].cells("it", entity="Oak") == [1, 1, 9, 9]


def test_a_location_is_worked_out_each_step():
    year = "year.init = meta.stepCount + 2050 count"
    _, asked = run("export.it.step = external Rain", location="{{ current.year }}.tif", more=year)
    assert [wanted.location[-8:] for wanted in asked] == ["2050.tif", "2051.tif", "2052.tif"]


def test_data_that_cannot_be_had_is_a_fault_only_where_it_is_read():
    unreached = "export.it.step = external Rain at 9999 if here.x > 99 m else 0 m"
    assert run(unreached)[0].cells("it") == [0, 0]
    text = model("export.it.step = external Rain at 9999")
    found, place = fault_of(text, layers=Layers())
    assert (found.message, place) == (
        "rain.tif has no such step, at step 2000",
        "external Rain at 9999",
    )
