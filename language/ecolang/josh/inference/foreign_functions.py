"""Functions that people expect from R, Python or a spreadsheet, with the way that Josh says each.

None of them is taken for a slip, however close it is to a function of Josh: `sort` is not `sqrt`.
"""

from ecolang.josh.builtins.distributions import DISTRIBUTIONS

_DRAWS = {
    "runif": "uniform", "random": "uniform", "rand": "uniform", "rnorm": "normal",
    "randn": "normal", "gauss": "normal", "rbinom": "binomial", "rpois": "poisson",
    "rexp": "exponential", "rlnorm": "lognormal", "rgamma": "gamma", "rbeta": "beta",
}  # fmt: skip
_IN_JOSH = {
    "pow power": "for a power, write `x ^ y`",
    "cbrt": "for a cube root, write `x ^ (1 / 3)`",
    "sqr square": "for a square, write `x ^ 2`",
    "hypot": "write `sqrt(x ^ 2 + y ^ 2)`",
    "log": "the logarithms are `ln` and `log10`",
    "log2": "write `ln(x) / ln(2)`",
    "log1p": "write `ln(1 + x)`",
    "expm1": "write `exp(x) - 1`",
    "exp2": "write `2 ^ x`",
    "logit qlogis": "write `ln(p / (1 - p))`",
    "expit plogis logistic": "write `1 / (1 + exp(-x))`",
    "sinh": "write `(exp(x) - exp(-x)) / 2`",
    "cosh": "write `(exp(x) + exp(-x)) / 2`",
    "tanh": "write `1 - 2 / (exp(2 * x) + 1)`",
    "asin acos atan atan2 arcsin arccos arctan": "Josh has `sin`, `cos` and `tan`, but no inverses",
    "cot": "write `1 / tan(x)`",
    "sign": "write `1 if x > 0 else -1 if x < 0 else 0`",
    "int trunc": "to drop a fraction, write `floor(x)`, or `ceil(x)` below zero",
    "ceiling": "write `ceil`",
    "average avg nanmean": "write `mean`",
    "sd stdev": "write `std`",
    "var": "for the variance, write `std(x) ^ 2`",
    "mad": "write `median(abs(x - median(x)))`",
    "cov cor corr": "build it from means, as in `mean(x * y) - mean(x) * mean(y)`",
    "prod": "for a product of values above zero, write `exp(sum(ln(x)))`",
    "cumsum": "keep a running total in an attribute: `total.step = prior.total + x`",
    "diff": "for the change since the last step, write `x - prior.x`",
    "dist distance": "write `difference(a, b)`",
    "range": "write `min(x)` and `max(x)`",
    "length len size nrow": "write `count`",
    "pmin minimum": "`min(a, b)` goes member by member",
    "pmax maximum": "`max(a, b)` goes member by member",
    "percentile": "write `quantile(x, 90%)`",
    "sort sorted order rank rev head tail top": "a collection has no order, so pick its members "
    "by value, as in `Trees[Trees.height >= quantile(Trees.height, 90%)]`",
    "which where filter subset argmax argmin": "pick members with a filter, as in "
    "`Trees[Trees.height == max(Trees.height)]`",
    "any": "write `count(condition) > 0`",
    "all": "write `count(not condition) == 0`",
    "c list cat concat append paste": "join values with `|`, as in `(1 | 2 | 3)`",
    "str": "write `x as string`",
    "print": "write `debug(x)`",
    "choice": "write `sample (a | b | c)`",
    "clamp clip": "write `limit x to [low, high]`",
    "ifelse": "a choice reads `a if condition else b`",
    "neighbors neighbours": "to gather from the cells round this one, "
    "write `Trees within 30 m radial at prior`",
}
ADVICE = {
    **{name: advice for names, advice in _IN_JOSH.items() for name in names.split()},
    **{
        name: f"to draw, write `sample {DISTRIBUTIONS[_DRAWS.get(name, name)].label}`"
        for name in (*_DRAWS, *DISTRIBUTIONS)
    },
}
