"""Naming entities, finding the neighbours, and creating agents."""

from functools import cache

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import Sampling
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.arrays.neighbours import NO_REACH, Near
from ecorun.josh.engine.arrays.operations import Check
from ecorun.josh.engine.arrays.sampling import whole_numbers
from ecorun.josh.engine.arrays.values import CELL, ROW, UNIFORM, Many, Value, nothing, uniform
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import verify
from ecorun.josh.engine.world import lifecycle
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.population import WEIGHT, Column, Species
from ecorun.josh.engine.world.scope import Scope
from ecorun.josh.engine.world.state import World
from ecorun.josh.engine.world.tasks import SMALLER
from ecorun.josh.ports import Floats

_NEGATIVE_RADIUS = Check(lambda radius: radius < 0, "the radius is {0}, and cannot be negative")


def entities(compiler: Compiler, node: ir.Entities) -> Evaluate:
    world = compiler.world
    species = world.species(node.type)
    if node.whom is ir.Whom.SINGLETON:
        only = uniform(0, np.intp)
        return lambda call, scope: only
    if node.whom is ir.Whom.SELF:
        return lambda call, scope: Value(ROW, call.cohort.ids).narrow(scope.rows)
    laid_out = cache(lambda: _patches(world, species))

    def everywhere(call: Call, scope: Scope) -> Value:
        if not any(population.cohorts for population in species.populations):
            return nothing(np.intp)  # The simulation's `init` comes before the patches.
        ids = laid_out().data
        return Many(UNIFORM, ids, Groups(np.array([0, len(ids)])))

    @cache
    def here() -> Value:
        patches = laid_out()
        if patches.groups.total == world.space.cell_count:
            return Value(CELL, patches.data)
        # A cell with no patch has no agents either, so any id will do for it.
        return Value(CELL, patches.data.take(patches.groups.offsets[:-1], mode="clip"))

    return everywhere if node.whom is ir.Whom.PATCHES else lambda call, scope: here()


def _patches(world: World, species: Species) -> Many:
    """For each cell, its patch if that is of one of these types."""
    ids = np.full(world.space.cell_count, -1)
    for population in species.populations:
        for cohort in population.cohorts:
            if cohort.size == len(ids):
                ids = species.pack(population, cohort.ids)
            else:
                ids[cohort.cells] = species.pack(population, cohort.ids)
    return Many(CELL, ids, Groups(np.arange(len(ids) + 1))).keep(ids >= 0)


def within(compiler: Compiler, node: ir.Within) -> Evaluate:
    world, reach = compiler.world, compiler.compile(node.radius)
    laid_out = cache(lambda: _patches(world, world.species(node.type)))
    cell_size = 1.0 if node.in_cells else world.simulation.grid.size

    def evaluate(call: Call, scope: Scope) -> Value:
        radius = reach(call, scope)
        verify(call, scope, node.radius, [_NEGATIVE_RADIUS], radius, [radius.data])
        if not world.clock.started:
            return nothing(np.intp)
        in_cells = radius.like(np.where(radius.data >= 0, radius.data / cell_size, NO_REACH))
        near = Near(laid_out(), world.space.extent, in_cells)
        return near if world.tuning.stencils else scope.plain(near)

    return evaluate


def create(compiler: Compiler, node: ir.Create) -> Evaluate:
    world, count = compiler.world, compiler.compile(node.count)
    (name,) = node.type.species
    population, rules = world.populations[name], world.simulation.sampling
    sampling = rules.get(compiler.attribute) or rules.get(name) or rules.get("")
    place = compiler.birthplace()

    def evaluate(call: Call, scope: Scope) -> Value:
        asked = whole_numbers(scope.spread(count(call, scope)).data)
        built = asked if sampling is None else _sampled(asked, sampling)
        if call.guards:
            built = built * call.wanted(scope)
        total = built.sum()
        if not total:
            return nothing(np.intp)
        try:
            lifecycle.require_room(world, population, total if np.isfinite(asked).all() else np.inf)
        except NoRoomError as error:
            asker = int(asked.argmax())
            raise call.fault(node, scope, asker, str(error), Code.TOO_LARGE, SMALLER) from None
        _count_birth(call, scope, node, built)
        groups = Groups.of_sizes(built.astype(np.intp))
        cohort = world.add_cohort(population, scope.cells.repeat(groups.sizes))
        cohort.origin, cohort.birthplace = node.origin, f"{call.routine.handler.name} {place}"
        weights = None
        if sampling and (asked > built).any():
            weights = (asked / built).repeat(groups.sizes)
            cohort.now[WEIGHT] = Column(Value(ROW, weights))
        lifecycle.welcome(call.round, cohort)
        return Many(ROW, cohort.ids, groups, weights)

    return evaluate


def _sampled(asked: Floats, sampling: Sampling) -> Floats:
    wanted = asked * sampling.amount if sampling.is_share else np.array([sampling.amount])
    built: Floats = np.minimum(asked, np.maximum(whole_numbers(wanted), 1))
    return built


def _count_birth(call: Call, scope: Scope, node: ir.Create, built: Floats) -> None:
    call.world.births += 1
    if call.world.births > lifecycle.MOST_BIRTHS:
        (name,) = node.type.species
        message = f"the births of {name} never end, since each newborn creates another at once"
        advice = "a new agent runs the event that made it; let only older ones create, with `:if`"
        raise call.fault(node, scope, int(built.argmax()), message, help=advice)
