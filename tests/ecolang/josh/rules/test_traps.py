import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, stanza


def test_states():
    expect(
        model(
            """
            state.init = "seed" if here.x > 9 m else "young"
            start state "young"
              state.step = "adlut"  # unknown-state
            end state
            start state "adult"  # unreachable-state
              state.step = "old"
            end state
            start state "old"  # unreachable-state
            end state
            """,
            """
            a.step = count(Trees[Trees.state == "seed"])
            b.step = count(Trees[Trees.state != "Seed"])  # unknown-state
            c.step = count(Trees[Trees.state == "default"])  # unknown-state
            """,
        )
    )


def test_numbered_states_are_not_slips():
    expect(model('state.init = "stage1"\nstart state "stage1" state.step = "stage2" end state'))


def test_a_computed_state_could_be_anything():
    expect(
        model(
            'state.step = "a" | meta.stepCount\nx.step = state == "b"\nstart state "a1" end state'
        )
    )


def test_a_missing_state_can_be_created():
    text = model('state.init = "young"\nx.step = state == "burnt"')
    assert 'start state "burnt"' in fixed(text, "unknown-state", -1)


def test_overlapping_handlers():
    expect(
        model("""
        a.step = 1
        a.step = 2  # overlapping-handlers
        b.step = 1
        b.step:if(a > 1) = 2
        c.step = 1
        c.step = current.c + 1
        """)
    )


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        ("create 2 of Tree", "prior.Trees | create 2 of Tree"),
        ("{ const new = create Tree return new }", "return prior.Trees | new"),
        (
            "create Tree if true else create 2 of Tree",
            "| (create Tree if true else create 2 of Tree)",
        ),
    ],
)
def test_replacing_a_collection(value, kept):
    mended = fixed(model("", f"Trees.step = {value}"), "replaces-collection")
    assert kept in mended
    assert findings(analyze(mended)) == []


def test_a_collection_that_is_made_anew_each_step_is_no_trap():
    expect(model("", "Annuals.step = create 5 of Tree"))


def test_origins_and_sections():
    expect(
        model(
            'start init through "planted" h = 1 m end init',
            """
            Oaks.init = create Tree through "plantd"  # unknown-name
            start spinup duration = 1 end spinup  # syntax
            """,
        )
    )


def test_hints():
    expect(
        model(
            """
            h.init = 1 m
            idle.step = prior.h  # unused
            export.h.step = {
              const Gain = 2 furlongs  # naming undeclared-unit
              const spare = 1  # unused
              const logged = debug(h)
              return Gain
            }
            """,
            rest="start organism shrub  # naming unused\nend organism",
        ),
        "hint",
    )


JAVA = model(
    """
    h.init = 1 m
    h.start = 1 m  # java-engine java-engine
    h.start:if(true) = 2 m
    h.remove = 0 m  # java-engine
    state.init = "a"
    g.step = 1 m
    start state "a"
      g.step = 2 m  # java-engine
    end state
    a.step = 5 m / year  # java-engine
    b.step = sample uniform from 0 to 1 < 0.5  # java-engine
    c.step = (sample uniform from 0 to 1) < 0.5
    d.step = 1 m + 1 cm  # java-engine
    e.step = 1 cm + 1 m
    f.step = h ~= g with 1 m tolerance  # java-engine
    i.step = difference(h, g)  # java-engine
    j.step = 1 if c else 2 if b else 3  # java-engine
    k.step = 1 if c else (2 if b else 3)
    l.step = 2 m / 50 cm  # java-engine
    o.step = "a" | "b"  # java-engine
    p.step = exp(j) * pi  # java-engine java-engine
    q.step = sample poisson with mean of 2  # java-engine
    r.step = not c  # java-engine
    s.step = -j  # java-engine
    t.init = 5 cm  # java-engine
    t.step = prior.t + 1 m
    u.init = meta.stepCount == 0  # java-engine
    v.step = min(g, h)  # java-engine
    """,
    """
    n.step = count(Trees within 9 m radial at prior)  # java-engine java-engine
    w = 3  # java-engine
    old.step = sum(prior.Trees.t)  # java-engine
    near.step = {
      const others = Trees within 9 m radial at prior  # java-engine
      return sum(others.g)  # java-engine
    }
    m.step = mean(Trees[Trees.h > 1 m].h)  # java-engine
    """,
    grid="steps.high = 5\ngrid.size = 1 km  # java-engine\nsampling = 5%  # java-engine\n",
    rest=stanza("unit", "cm", "m = current / 100"),
)


def test_the_java_engine_rule():
    expect(JAVA, java_engine=True)


def test_the_java_engine_rule_is_off_by_default():
    assert findings(analyze(JAVA)) == []
