"""Writes small Josh models at random that are well typed, unless asked to be careless.

Attributes have ranks, and a handler reads the current value only of those below its own, so there
is no cycle. Agents come to differ through their cells, their origins and their dates of birth.
"""

from random import Random
from typing import NamedTuple

from tests.support.engine import source

EVENTS = ("start", "step", "end")
STATES = ("young", "old", "sick")
PATCH, META = "Default", "meta"
HOLDERS = {"Oaks": (PATCH, "Oak"), "Pines": (PATCH, "Pine"), "Seeds": ("Oak", "Seed")}
PLAIN, LENGTH = "", "m"


class Attribute(NamedTuple):
    owner: str
    name: str
    unit: str


ATTRIBUTES = [
    Attribute(META, "trend", PLAIN),
    Attribute(PATCH, "rain", LENGTH),
    Attribute(PATCH, "heat", PLAIN),
    # Births are ranked here, so the `init` of an agent looks only at the attributes above.
    Attribute("Seed", "height", LENGTH),
    Attribute("Seed", "vigour", PLAIN),
    Attribute("Oak", "height", LENGTH),
    Attribute("Pine", "height", LENGTH),
    Attribute(PATCH, "canopy", LENGTH),
    Attribute("Oak", "vigour", PLAIN),
    Attribute("Pine", "vigour", PLAIN),
    Attribute(PATCH, "crowding", PLAIN),
    Attribute(META, "total", PLAIN),
]
BIRTHS = 3


class Writer:
    """`chance` allows draws. `slips` is how often a choice is made with no regard for the rules."""

    def __init__(self, seed, chance=False, slips=0.0):
        self.random, self.chance, self.slips = Random(seed), chance, slips
        self.owner, self.event, self.rank = PATCH, "step", 0
        self.constants = []
        self.names = 0

    def pick(self, *options):
        option = self.random.choice(options)
        return option() if callable(option) else option

    def maybe(self, chance):
        return self.random.random() < chance

    def slip(self):
        return self.maybe(self.slips)

    def model(self):
        bodies = {owner: [] for owner in (META, PATCH, "Oak", "Pine", "Seed")}
        for rank, attribute in enumerate(ATTRIBUTES):
            bodies[attribute.owner] += self.attribute(attribute, rank)
        for species in ("Oak", "Pine", "Seed"):
            bodies[species] += self.states(species)
        for name, (owner, species) in HOLDERS.items():
            bodies[owner] += self.collection(name, owner, species)
        bodies[PATCH] += self.exports()
        for body in bodies.values():
            self.random.shuffle(body)
        text = {owner: "\n".join(body) for owner, body in bodies.items()}
        rest = [f"start organism {name}\n{text[name]}\nend organism" for name in list(text)[2:]]
        if self.maybe(0.3):
            where = self.pick("here.x > 20 m", "here.x + here.y < 30 m")
            rest.append(f"start patch Wet\nlocation = {where}\n{text[PATCH]}\nend patch")
        size = self.pick((1, 1), (3, 2), (4, 3), (2, 4))
        return source(text[PATCH], "\n".join(rest), text[META], size, steps=4)

    def at(self, owner, event, rank):
        self.owner, self.event, self.rank, self.constants = owner, event, rank, []

    def attribute(self, attribute, rank):
        owner, name, unit = attribute

        def bounded():
            return f"limit ({self.number(unit, 2)}) to [-9 {unit}, 20 {unit}]"

        self.at(owner, "init", rank)
        lines = [] if self.slip() else [f"{name}.init = {bounded()}"]
        if owner in ("Oak", "Pine") and name == "height":
            lines.append(f'start init through "planted"  height = {bounded()}  end init')
        for event in EVENTS:
            self.at(owner, event, rank)
            if self.maybe(0.5):
                lines.append(self.handler(name, bounded))
            if owner not in (META, PATCH) and self.maybe(0.3):
                value = self.pick(bounded, f"current.{name} + 1 {unit}")
                state, handler = self.pick(*STATES), self.handler(name, lambda value=value: value)
                lines.append(f'start state "{state}"\n{handler}\nend state')
        return lines

    def handler(self, name, value):
        head = f"{name}.{self.event}"
        return self.pick(
            lambda: f"{head} = {value()}",
            lambda: f"{head}:if({self.truth(self.pick(1, 1, 2))}) = {value()}",
            lambda: (
                f"{head}:if({self.truth(1)}) = {value()} :elif({self.truth(1)}) = {value()}"
                + self.pick("", lambda: f" :else = {value()}")
            ),
            lambda: f"{head} = {self.body(value)}",
        )

    def body(self, value):
        outer, lines = list(self.constants), []
        for _ in range(self.random.randint(1, 2)):
            unit, self.names = self.pick(PLAIN, LENGTH), self.names + 1
            name = f"k{self.names}"
            lines.append(f"const {name} = {self.number(unit, 1)}")
            self.constants.append((name, unit))
            inner = self.pick(
                lambda: f"return {value()}",
                lambda: f"if ({self.truth(1)}) {{ return {value()} }}",
            )
            lines.append(self.pick("", f"if ({self.truth(1)}) {{ {inner} }}"))
        lines.append(f"return {value()}")
        self.constants = outer
        return "{\n" + "\n".join(lines) + "\n}"

    def states(self, species):
        def state():
            return f'"{self.pick(*STATES)}"'

        self.at(species, "init", BIRTHS)
        lines = [f"state.init = {state()} if {self.truth(1)} else {state()}"]
        for name in STATES:
            self.at(species, self.pick(*EVENTS), len(ATTRIBUTES))
            lines.append(f'start state "{name}"\n{self.handler("state", state)}\nend state')
        return lines

    def collection(self, name, owner, species):
        def born():
            count = f"(limit ({self.number(PLAIN, 1)}) to [{self.pick(0, 1)}, 2.5])"
            origin = ' through "planted"' if species != "Seed" and self.maybe(0.4) else ""
            return f"(create {count} of {species}{origin})"

        def chosen():
            return f"prior.{name}[{self.member_test(f'prior.{name}')}]"

        def changed():
            return self.pick(
                chosen,
                lambda: f"prior.{name} - {chosen()}",
                lambda: f"{chosen()} | {born()}",
                lambda: f"{born()} + {chosen()}",
                lambda: f"(prior.{name} | {born()}) if count(prior.{name}) < 4 else {chosen()}",
            )

        self.at(owner, "init", BIRTHS)
        lines = [f"{name}.init = {born()} | {born()}"]
        for event in EVENTS:
            self.at(owner, event, BIRTHS)
            if self.maybe(0.5):
                lines.append(self.handler(name, changed))
        return lines

    def exports(self):
        self.at(PATCH, self.pick(*EVENTS), len(ATTRIBUTES))
        lines = [
            f"Kept.{self.event}:if({self.truth(1)}) = {self.pick('Oaks | Pines', 'Pines')}",
            f"Seen.{self.event}:if({self.truth(1)}) = Oaks within 10 m radial at prior",
            "export.kept.end = sum(Kept.height) + sum(Seen.height) + count(Seen) * 100 m",
            "export.trend.end = meta.trend + meta.total",
        ]
        lines += [f"export.{a.name}.end = {a.name}" for a in ATTRIBUTES if a.owner == PATCH]
        for index, agents in enumerate(("Oaks", "Pines", "Oaks.Seeds")):
            lines += [
                f"export.count{index}.end = count({agents})",
                f"export.height{index}.end = sum({agents}.height)",
                f"export.vigour{index}.end = sum({agents}.vigour)",
                f'export.old{index}.end = count({agents}[{agents}.state == "old"])',
            ]
        for index in range(3):
            self.at(PATCH, self.pick(*EVENTS), len(ATTRIBUTES))
            lines.append(f"export.any{index}.{self.event} = {self.number(LENGTH, 3)}")
        return lines

    def number(self, unit, depth):
        if self.slip():
            unit = self.pick(PLAIN, LENGTH, "years")
        if depth <= 0:
            return self.leaf(unit)

        def same():
            return self.number(unit, depth - 1 - self.maybe(0.3))

        def plain():
            return self.number(PLAIN, depth - 1)

        def quotient():
            divisor = self.leaf(PLAIN)
            return f"({same()} / {divisor} if abs({divisor}) != 0 else {same()})"

        curve = self.pick("linear", "quadratic", "quadratic(false)", "sigmoid", "sigmoid(false)")
        return self.pick(
            lambda: self.leaf(unit),
            lambda: f"({same()} {self.pick('+', '-')} {same()})",
            lambda: f"({same()} * {plain()})",
            lambda: f"({same()} if {self.truth(depth - 1)} else {same()})",
            lambda: f"{self.pick('floor', 'ceil', 'round', 'abs')}({same()} + 0.137 {unit})",
            lambda: f"(map {plain()} from [-10, 20] to [{self.leaf(unit)}, 3 {unit}] {curve})",
            lambda: f"({same()} * ln(abs({plain()}) + 1))",
            quotient,
            lambda: self.reduction(unit),
            lambda: self.reduction(unit),
        )

    def literal(self, unit):
        number = self.pick(0, 1, 2, 3, 0.5, 1.25, 7)
        return f"{number * 100} cm" if unit == LENGTH and self.maybe(0.2) else f"{number} {unit}"

    def leaf(self, unit):
        options = [self.literal(unit), *(name for name, its in self.constants if its == unit)]
        if unit == PLAIN:
            options.append("meta.stepCount")
        if unit == LENGTH and self.owner != META:
            options += ["(here.x / 10)", "(here.y / 10)"]
        if self.chance:
            options += [
                f"(sample uniform from 0 {unit} to 4 {unit})",
                f"(sample ((normal with mean of {options[-1]} std of 1 {unit}) * 2))",
            ]
        for rank, (owner, name, its) in enumerate(ATTRIBUTES):
            path = {META: "meta.", PATCH: "here.", self.owner: ""}.get(owner)
            if its != unit or path is None or (self.owner == META and owner != META):
                continue
            born_before = self.event != "init" or not path or rank < BIRTHS
            if (rank < self.rank and born_before) or self.slip():
                options += [f"{path or 'current.'}{name}"] * 2
            if self.event != "init" or self.slip():
                options.append(f"prior.{path}{name}")
        return self.pick(*options)

    def truth(self, depth):
        def comparison():
            unit, sign = self.pick(PLAIN, LENGTH), self.pick("<", "<=", ">", ">=", "==", "!=")
            return f"{self.number(unit, depth - 1)} {sign} {self.number(unit, 0)}"

        def logic():
            sign = self.pick("and", "or", "xor")
            return f"(({self.truth(depth - 1)}) {sign} ({self.truth(depth - 1)}))"

        options = [comparison, comparison, *([logic] if depth > 0 else [])]
        if self.owner not in (META, PATCH) and self.event != "init":
            options.append(f'prior.state == "{self.pick(*STATES)}"')
        return self.pick(*options)

    def member_test(self, agents, names=("height", "vigour")):
        def comparison():
            name = self.pick(*names)
            bound = self.leaf(LENGTH if name == "height" else PLAIN)
            return f"{self.each(f'{agents}.{name}')} {self.pick('<', '>=', '!=')} {bound}"

        options = [comparison, lambda: f"{comparison()} {self.pick('and', 'or')} {comparison()}"]
        if len(names) > 1:
            options.append(f'{agents}.state != "{self.pick(*STATES)}"')
        return self.pick(*options)

    def each(self, values):
        """A value for each member, on its way to a filter or a reduction."""
        return values

    def reduction(self, unit):
        name = "height" if unit == LENGTH else "vigour"
        if self.owner == META and self.event != "init" and self.rank > BIRTHS:
            return f"mean(all.{'rain' if unit == LENGTH else 'heat'})"
        if self.event == "init" or self.owner == META:
            return self.leaf(unit)
        self.names += 1
        them, it = f"them{self.names}", f"it{self.names}"
        agents, names = self.agents(name)
        naming = f"const {them} = {agents}"
        if agents.startswith("prior."):  # `prior` does not reach through a constant.
            naming, them = "", f"({agents})"
        chosen = self.pick(them, lambda: f"{them}[{self.member_test(them, names)}]")
        values = self.pick(
            f"{chosen}.{name}",
            lambda: f"{chosen}.{name} * 2 + {self.leaf(unit)}",
            lambda: f"({chosen}.{name} | {self.leaf(unit)})",
        )
        function = self.pick("sum", "sum", "mean", "min", "max", "std")
        results = [f"{function}({self.each(values)})", f"(count({chosen}) * 1 {unit})"]
        if self.chance:
            results += [f"(sample {them}.{name})", f"sum(sample 2 count from {values})"]
        # Missing values would soon be all that there is.
        mended = f"{it} if {it} == {it} or {self.pick('false', 'false', 'true')} else 1 {unit}"
        return f"{{ {naming}  const {it} = {self.pick(*results)}  return {mended} }}"

    def agents(self, name):
        """A collection, and those of its attributes that may be read."""

        def near(agents):
            radius = self.pick("1 m", "5 m", "15 m", lambda: f"(abs({self.leaf(LENGTH)}) * 3)")
            return f"({agents} within {radius} radial at prior)"

        def at_hand(here):
            return self.pick(
                f"{here}Oaks",
                f"{here}Oaks.Seeds",
                f"{here}Oaks | {here}Pines",
                f"{here}Pines + {here}Oaks - {here}Oaks.Seeds",
            )

        highest = max(rank for rank, a in enumerate(ATTRIBUTES) if a.name == name)
        if (highest < self.rank and self.maybe(0.6)) or self.slip():
            return at_hand("here."), (name,)
        earlier = self.pick(
            lambda: at_hand("prior.here."),
            lambda: near(self.pick("Oaks", "Pines", "Oaks.Seeds")),
            lambda: f"{near('Oaks')} - prior.here.Oaks",
            lambda: f"{near('Oaks')} | {near('Pines')}",
        )
        return earlier, ("height", "vigour")


class MemberDrawWriter(Writer):
    """Passes members' values through distributions. Without `chance`, those have no spread."""

    def each(self, values):
        spread = f"abs({values}) * {0.2 * self.chance}"
        return self.pick(
            values,
            f"(sample normal with mean of ({values}) std of ({spread}))",
            f"(uniform from ({values}) to (({values}) + {spread}))",
            f"{{ const drawn = sample uniform from ({values} - {spread}) to ({values})"
            "  return drawn }",
        )
