from ecolang.josh.program.graph import DependencyGraph
from tests.support.engine import program_of
from tests.support.josh_models import model

EVENTS = ("setup", "init", "start", "step", "end")


def components(tree, patch="", event="step"):
    """Each component's nodes as `Entity.attribute`, with whether it is a cycle."""
    graph = DependencyGraph(program_of(model(tree, patch)).entities.values(), EVENTS)
    return [(sorted(map(".".join, each.nodes)), each.is_cycle) for each in graph.components(event)]


def test_a_reader_comes_after_what_it_reads_in_the_same_event():
    found = components("a.init = 1\na.step = b\nb.step = prior.a", "total.step = sum(Trees.a)")
    order = [names for names, _ in found if names != ["Tree."]]
    assert order == [["Tree.b"], ["Tree.a"], ["Default.total"]]


def test_a_creator_comes_after_what_the_newborn_read_in_init():
    patch = "Trees.step = prior.Trees | create Tree\nlight.init = 1\nlight.step = 2"
    order = [names for names, _ in components("a.init = here.light", patch)]
    assert order == [["Default.light"], ["Tree."], ["Default.Trees"]]


def test_states_that_read_in_opposite_orders_make_one_cycle():
    tree = (
        'a.init = 1\nb.init = 1\nstate.init = "s"\nstate.end = "t"\n'
        'start state "s" a.step = b end state\nstart state "t" b.step = a end state'
    )
    assert [names for names, is_cycle in components(tree) if is_cycle] == [["Tree.a", "Tree.b"]]
