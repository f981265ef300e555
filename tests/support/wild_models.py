"""Josh models with a few handlers put together at random, with no regard for types.

Most are refused. Those that the checker accepts reach corners that no sensible model does.
"""

import random

FRAME = """
start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 20 m latitude, 30 m longitude
  steps.high = 2
  sampling.general = 5 count
  {sampling}
  warmth.init = 2
  warmth.step = prior.warmth + 1
  {simulation}
end simulation
start patch Default
  Oaks.init = create (here.x / 10 m - 0.5) * 2 of Oak
  Oaks.end = prior.Oaks[prior.Oaks.size < 2 m] | create 1 of Oak
  Ferns.init = create 2 of Fern
  Both.init = Oaks | Ferns
  None.init = create 0 of Fern
  depth.init = here.y
  label.init = "bog"
  wet.init = here.x > 10 m
  draws.init = sample 3 count from uniform from 1 to 2
  law.init = normal with mean of 1 m std of 1 m
  drawn.step = sample law
  {patch}
end patch
start organism Oak
  size.init = sample uniform from 0 m to 2 m
  size.step = prior.size + 0.5 m
  state.init = "young"
  state.step:if(size > 1 m) = "old"
  tall.init = size > 1 m
  Galls.init = create 1 of Fern
  {agent}
end organism
start organism Fern
  size.init = 0.001 km
  spores.init = sample 2 count from uniform from 1 to 2
  law.init = uniform from 1 to 2
  drawn.step = mean(law)
end organism
"""

_ANYWHERE = ["0", "1", "2.5", "1 m", "2 km", "3 kg", "50%", "true", "false", '"old"', "meta.warmth"]
_ANYWHERE += ["meta.stepCount", "meta.year", "meta.phase", "meta", "current", "all", "all.depth"]
_OF_PATCH = ["Oaks", "Ferns", "Both", "None", "depth", "label", "wet", "draws", "law", "location"]
_OF_PATCH += ["Oaks.size", "Oaks.tall", "Oaks.state", "Both.size", "None.size", "Oaks.Galls"]
_OF_PATCH += ["Ferns.spores", "Ferns.law", "Oaks.count", "Both.location", "Both.state"]
_OF_AGENT = ["size", "state", "tall", "Galls", "Galls.size", "location", "current.count"]
_NAMES = {
    "simulation": [f"all.{name}" for name in _OF_PATCH],
    "patch": ["here", *(f"{when}{name}" for name in _OF_PATCH for when in ("", "", "prior."))],
    "agent": ["here", *_OF_AGENT * 3, *(f"here.{name}" for name in _OF_PATCH)],
}
_SIGNS = ["+", "-", "*", "/", "^", "|", "|", "==", "!=", "<", ">=", "and", "or", "xor"]
_FUNCTIONS = ["count", "sum", "mean", "std", "min", "max", "abs", "round", "ln", "debug"]
_FORMS = [
    *(f"(# {sign} #)" for sign in _SIGNS),
    *(f"{name}(#)" for name in _FUNCTIONS),
    "difference(#, #)", "(-#)", "(# if # else #)", "(# if # else #)", "(#)[#]", "(#)[#]",
    "(#).size", "(#).state", "(#).count", "(#).depth", "(#).x", "(# as km)", "(force # as m)",
    "(sample #)", "(sample # from #)", "(sample # from # without replacement)",
    "(uniform from # to #)", "(normal with mean of # std of #)", "(binomial with n of # p of #)",
    "(limit # to [#,])", "(map # from [0, 2] to [#, #] sigmoid(#))", "(# ~= # with # tolerance)",
    "(create # of Fern)", "(@ within # radial at prior)", "(@ within 10 m radial at prior)",
    "{ const c = #  return c | c }", "{ const c = #  return mean(c) + sample c }",
    "{ if (#) { return # } return # }", "{ if (#) { return # } }",
]  # fmt: skip
_ARMS = [*[" = #"] * 5, ":if(#) = #", ":if(meta.warmth > 3) = # :else = #"]
_EVENTS = ["", ".init", ".start", ".step", ".step", ".step", ".end", ".remove"]


def wild_model(seed):
    chance = random.Random(seed)
    place = chance.choice(["simulation", *["patch", "agent"] * 4])

    def expression(depth, names):
        if depth == 0 or chance.random() < 0.25:
            return chance.choice(chance.choice([_ANYWHERE, names, names]))
        first, *rest = chance.choice(_FORMS).replace("@", chance.choice(_OF_PATCH)).split("#")
        return first + "".join(expression(depth - 1, names) + text for text in rest)

    def handler(name, names):
        first, *rest = chance.choice(_ARMS).split("#")
        arms = first + "".join(expression(chance.randint(1, 2), names) + text for text in rest)
        return name + chance.choice(_EVENTS) + arms

    handlers = [handler(chance.choice(["a", "a", "a", "export.a", "assert.a"]), _NAMES[place])]
    if handlers[0].startswith("a.") and chance.random() < 0.7:
        handlers.append(handler(chance.choice(["a", "b", "export.b"]), ["a", "a", "prior.a"]))
    parts = {"simulation": "", "patch": "", "agent": "", place: "\n  ".join(handlers)}
    return FRAME.format(sampling=chance.choice(["", "", "sampling = 50%"]), **parts)
