"""The kinds of problem, and what is required of each beyond a sound answer."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb, inf
import re

import decimals
from decimals import between, nonzero, ten_to
from expressions import (ROW, Unusable, apply, column, delayed, movmean, number, power,
                         random_expression)
from problem import METHODS, Equation, Problem

ONE = number(1)
X, Z, W, Y = map(column, "xzwy")


@dataclass
class Family:
    draw: object  # makes a problem from a random generator and the problem's index
    count: int
    # The least shares of the problems on which the first method's result is each of these.
    finite: float = 0.0
    certified: float = 0.0
    tight: float = 0.0
    answered: float = 1.0  # the rest may be refused, as when rounding could make a divisor zero
    well_conditioned: bool = False  # `tight` intervals must be close to the exact ones
    provable: bool = False  # what is truly bounded must be finite and certified
    needs_centring: bool = False  # an infinite end must come with that advice
    replayed: float = 1.0  # the share that goes through predict and check


FAMILIES = {}


def family(count, **requirements):
    def register(draw):
        FAMILIES[draw.__name__.replace("_", "-")] = Family(draw, count, **requirements)
        return draw
    return register


def small_bound(rng):
    return Fraction(rng.randint(1, 30), 10 ** rng.randint(2, 4))


def make(rng, table, regressors, bound=None, **parts):
    """A problem with one output, which is yet to be planted."""
    equation = Equation(regressors, bound or number(small_bound(rng)), **parts)
    return Problem(table, [equation], [nonzero(rng, rng.randint(0, 3)) for _ in regressors],
                   inline=rng.random() < 0.3)


def plain(rng, kinds=(decimals.short, decimals.long), rows=None, most=3):
    """Independent columns, and perhaps an intercept."""
    rows = rows or rng.randint(6, 12)
    table = {name: rng.choice(kinds)(rng, rows) for name in "xzw"[:rng.randint(1, most)]}
    return make(rng, table, [column(name) for name in table] + [ONE] * rng.randint(0, 1))


def with_derived(rng, problem):
    problem.add_linear_derived([nonzero(rng) for _ in problem.truth], rng.choice([1, "0.1", "3"]))
    leaves = [column(name) for name in problem.names]
    problem.derived += [(random_expression(rng, leaves, depth), None) for depth in (1, 2, 3)]
    for expression, _ in problem.derived:
        problem.true_derived(expression)  # it must have a value at the truth
    return problem


def add_prior(rng, problem, j, one_sided):
    """A prior that often ends at the truth, which is seldom a double."""
    ends = [problem.truth[j] + sign * rng.choice([0, small_bound(rng), abs(nonzero(rng))])
            for sign in (-1, 1)]
    if one_sided:
        ends = rng.choice([[ends[0], inf], [-inf, ends[1]]])
    problem.prior[j] = ends


@family(12, finite=0.9, certified=0.9, tight=0.9, well_conditioned=True)
def plain_columns(rng, index):
    return with_derived(rng, plain(rng)).plant(rng)


@family(8, finite=0.7, certified=0.7, tight=0.7)
def awkward_columns(rng, index):
    kinds = (decimals.repeated, decimals.almost_whole, decimals.short)
    return with_derived(rng, plain(rng, kinds)).plant(rng, on_bound=0.8)


@family(8, finite=0.8, certified=0.8, tight=0.8, well_conditioned=True)
def scales(rng, index):
    problem = plain(rng)
    output = ten_to(rng.randint(-30, 30))
    problem.truth = [x * output for x in problem.truth]
    problem.equations[0].high = number(small_bound(rng) * output)
    for j, name in enumerate(problem.table):
        scale = ten_to(rng.randint(-30, 30))
        problem.table[name] = [x * scale for x in problem.table[name]]
        problem.truth[j] /= scale
    return problem.plant(rng)


@family(18, finite=0.8, certified=0.8, tight=0.6)
def offsets(rng, index):
    """Timestamps, years and kelvins: raw, less their origin, squared, or on the left."""
    origin, draw = decimals.FAR[index % len(decimals.FAR)]
    rows = rng.randint(4, 9)
    table = {"x": draw(rng, rows), "z": decimals.short(rng, rows)}
    bound = number(small_bound(rng) / rng.choice([1, 1000]))
    regressors, parts = rng.choice([
        ([X, ONE], {}), ([X - origin], {}), ([X - origin, ONE], {}),
        ([(X - origin) * (X - origin), Z], {}), ([X - column("x", 1), Z], {}),
        ([Z, ONE], {"offset": X}), ([Z], {"left": Y - X})])
    return with_derived(rng, make(rng, table, regressors, bound, **parts)).plant(rng)


@family(16, finite=0.6, certified=0.6, answered=0.8)
def hidden_zeros(rng, index):
    """A difference that is zero or tiny as typed, and something else in doubles."""
    rows = rng.randint(5, 8)
    total = abs(nonzero(rng))
    table = {"x": decimals.positive(rng, rows), "w": decimals.almost_whole(rng, rows)}
    table["z"] = [total - x + (rng.choice([0, 0, ten_to(-19), -ten_to(-19)]) if row % 2 else
                               nonzero(rng)) for row, x in enumerate(table["x"])]
    gap = X + Z - total
    near_whole = W - round(table["w"][0])
    forms = [apply("sign", gap), apply("sign", near_whole), apply("sqrt", apply("abs", gap)),
             apply("min", apply("abs", near_whole) * 10 ** 18, 1), apply("tanh", gap * 10 ** 17),
             apply("min", (gap * 10 ** 16) * (gap * 10 ** 16), 2),
             apply("max", apply("sign", gap), 0), apply("cos", near_whole * 10 ** 18)]
    form = forms[index % len(forms)]
    if rng.random() < 0.3:
        return make(rng, table, [X], offset=form).plant(rng)
    return make(rng, table, [form] + [X] * rng.randint(0, 1)).plant(rng)


def random_model(rng, rational):
    rows = rng.randint(8, 12)
    origin, far = rng.choice(decimals.FAR[:7])
    kinds = [decimals.short, decimals.positive, decimals.long, decimals.almost_whole]
    table = {"x": rng.choice(kinds)(rng, rows), "z": rng.choice(kinds)(rng, rows),
             "w": far(rng, rows)}
    leaves = [X, X, Z, Z, W - origin, ROW, column("x", 1), column("z", 2)]

    def draw():
        return random_expression(rng, leaves, rng.randint(1, 3), rational)

    return make(rng, table, [draw() for _ in range(rng.randint(1, 3))],
                offset=draw() if rng.random() < 0.4 else None,
                left=rng.choice([Y, Y, Y * nonzero(rng), Y - draw()]))


@family(20, finite=0.7, certified=0.7, tight=0.6, answered=0.8)
def rational_expressions(rng, index):
    return with_derived(rng, random_model(rng, rational=True)).plant(rng)


@family(20, finite=0.7, certified=0.7, tight=0.6, answered=0.8)
def functions(rng, index):
    return with_derived(rng, random_model(rng, rational=False)).plant(rng)


@family(6, finite=0.8, certified=0.8, tight=0.8)
def lags(rng, index):
    table = {"x": decimals.short(rng, rng.randint(9, 14))}
    problem = make(rng, table, [column("y", 1), column("y", 2), column("x", rng.randint(0, 3))])
    problem.truth[:2] = [nonzero(rng) / 10, nonzero(rng) / 10]
    return with_derived(rng, problem).plant(rng)


@family(15, finite=0.9, certified=0.9, tight=0.7)
def bounds(rng, index):
    """Bounds that are expressions, or uneven, or both."""
    problem = plain(rng)
    equation, rows = problem.equations[0], problem.rows.stop
    problem.table["t0"] = rng.choice(decimals.FAR[:7])[1](rng, rows)
    problem.table["t1"] = [t + Fraction(rng.randint(1, 9), 10) for t in problem.table["t0"]]
    span = column("t1") - column("t0")
    start = nonzero(rng)
    equation.low, equation.high = [
        (None, span), (apply("neg", span), span * 2),
        (number(start), number(start + small_bound(rng))),
        (None, apply("abs", Y) * Fraction("0.002") + small_bound(rng)),
        (None, apply("abs", random_expression(rng, [X, span], 2)) * Fraction("0.01")
         + small_bound(rng))][index % 5]
    return problem.plant(rng, on_bound=0.9)


@family(12, finite=0.9, certified=0.9, tight=0.8, well_conditioned=True)
def priors(rng, index):
    problem = with_derived(rng, plain(rng))
    for j in range(len(problem.truth)):
        if j == 0 or rng.random() < 0.6:
            add_prior(rng, problem, j, one_sided=rng.random() < 0.4)
    # These magnify the rounding of a prior that ends at the truth.
    beyond = column("a") - problem.truth[0]
    problem.derived += [(apply("sign", beyond), None), (beyond * 10 ** 17, None)]
    return problem.plant(rng, on_bound=0.7)


@family(6, finite=0.8, certified=0.8, tight=0.8, well_conditioned=True)
def two_outputs(rng, index):
    rows = rng.randint(5, 8)
    problem = make(rng, {name: decimals.short(rng, rows) for name in "xz"}, [X, ONE, None])
    problem.equations.append(Equation([Z, None, X], number(small_bound(rng)), output="v"))
    return with_derived(rng, problem).plant(rng)


@family(8, finite=0.8, certified=0.7, tight=0.7, well_conditioned=True)
def outliers(rng, index):
    problem = with_derived(rng, plain(rng, rows=9, most=1)).plant(rng)
    problem.methods, problem.outliers = ["polytope-fps"], rng.randint(1, 2)
    problem.wild_rows = rng.sample(problem.rows, rng.randint(0, problem.outliers))
    for row in problem.wild_rows:
        problem.table["y"][row] += nonzero(rng)
    return problem


INTERVAL_METHODS = [name for name in METHODS if name.startswith("interval")]


@family(6, finite=0.8, certified=0.8, tight=0.8, well_conditioned=True)
def regressor_errors(rng, index):
    problem = with_derived(rng, plain(rng, most=2))
    problem.methods = INTERVAL_METHODS
    problem.regressor_bounds = {j: small_bound(rng) / 10 for j in range(len(problem.table))}
    return problem.plant(rng)


@family(12, finite=0.5, certified=0.5, answered=0.7)
def sensor_accuracy(rng, index):
    """The truth fits the true signals, and each reading is off by its sensor's whole accuracy."""
    problem = random_model(rng, rational=False) if index % 2 else plain(rng)
    problem.methods = INTERVAL_METHODS
    problem.plant(rng, on_bound=0.8)
    words = re.findall(r"\w+", problem.equations[0].text(problem.names))
    for name, values in problem.table.items():
        if name in words:
            accuracy = problem.accuracy[name] = small_bound(rng) / 100
            values[:] = [x + rng.choice([-1, 1]) * accuracy for x in values]
    return problem


def filtered_model(rng, rational):
    """Differences and means of signals. The offset reaches farthest both ways, so the rows that
    are samples do not depend on which readings cancel."""
    kinds = [decimals.short, decimals.long, decimals.almost_whole, rng.choice(decimals.FAR[:7])[1]]
    rows = rng.randint(22, 26)
    table = {"x": rng.choice(kinds)(rng, rows), "z": rng.choice(kinds[:2])(rng, rows)}
    signals = {"dt": number(small_bound(rng)), "s": movmean(X, rng.choice([1, 3, 5]))}

    def signal(name, lag=0):
        return delayed(name, signals[name], lag)

    signals["v"] = apply("/", signal("s", -1) - signal("s", 1), signal("dt") * 2)
    signals["acc"] = apply("/", signal("s", -1) - signal("s") * 2 + signal("s", 1),
                           power(signal("dt"), 2))
    signals["u"] = random_expression(rng, [Z, ROW, signal("v"), X - X], 2, rational)
    signals["w"] = movmean(signal("u") * nonzero(rng) + column("z", -1) * ROW + Z, 3) - Z * 3
    regressors = [signal("acc"), signal("w", rng.randint(-1, 1)), signal("v", 1),
                  movmean(apply("abs", Z), 3)]
    problem = make(rng, table, rng.sample(regressors, rng.randint(1, 3)),
                   offset=column("z", 6) + column("z", -6))
    problem.signals = signals
    return problem


@family(16, finite=0.7, certified=0.7, tight=0.6, answered=0.8)
def signals(rng, index):
    return with_derived(rng, filtered_model(rng, rational=index % 4 > 0)).plant(rng)


@family(8, finite=0.5, certified=0.5, answered=0.7)
def signal_accuracy(rng, index):
    problem = filtered_model(rng, rational=True)
    problem.methods = INTERVAL_METHODS
    problem.plant(rng, on_bound=0.8)
    for name in "xz":
        accuracy = problem.accuracy[name] = small_bound(rng) / 10 ** 4
        problem.table[name] = [x + rng.choice([-1, 1]) * accuracy for x in problem.table[name]]
    return problem


@family(106, finite=0.45, certified=0.45, needs_centring=True, replayed=0.15)
def polynomials(rng, index):
    """Degrees 1 to 8 on raw years and kelvins. The truth is a modest curve about their middle."""
    degree = 1 + index % 8
    start, step = rng.choice([("2000", "1"), ("1950", "5"), ("1990", "0.25")] if index // 8 % 2 else
                             [("273.15", "5"), ("293.15", "0.5"), ("300", "1")])
    x = [Fraction(start) + Fraction(step) * i for i in range(rng.randint(degree + 3, 21))]
    middle = x[len(x) // 2]
    centred = [nonzero(rng) / (Fraction(step) * rng.choice([1, 5])) ** k for k in range(degree + 1)]
    problem = make(rng, {"x": x}, [ONE] + [power(X, k) for k in range(1, degree + 1)],
                   number(rng.choice(["0.5", "0.05", "0.01"])))
    problem.truth = [sum(centred[k] * comb(k, j) * (-middle) ** (k - j)
                         for k in range(j, degree + 1)) for j in range(degree + 1)]
    problem.methods = [METHODS[0], rng.choice(METHODS[1:])]
    return problem.plant(rng, on_bound=0.2)


def dependent(rng, index, table, regressors, bounded):
    """`bounded` is a combination of the parameters that the rows determine."""
    problem = make(rng, table, regressors)
    for factor in (1, "0.5", "0.1"):
        problem.add_linear_derived(bounded, factor)
    for j in rng.sample(range(len(regressors)), [0, 1, 0, 2][index % 4]):
        add_prior(rng, problem, j, one_sided=True)
    return problem.plant(rng)


def multiple(rng, index, ratio):
    rows = rng.randint(6, 10)
    table = {"x": decimals.short(rng, rows), "w": decimals.short(rng, rows)}
    table["z"] = [ratio * x for x in table["x"]]
    others = rng.choice([[], [ONE], [W], [W, ONE]])
    return dependent(rng, index, table, [X, Z] + others, [1, ratio] + [0] * len(others))


@family(8, provable=True, well_conditioned=True)
def dependent_duplicate(rng, index):
    return multiple(rng, index, 1)


@family(8, provable=True, well_conditioned=True)
def dependent_scaled(rng, index):
    return multiple(rng, index, Fraction(rng.choice(["2", "-1", "3", "10", "0.1", "2.54", "1.8"])))


@family(8, provable=True, well_conditioned=True)
def dependent_constant(rng, index):
    rows, level = rng.randint(5, 9), Fraction(rng.choice(["1", "5", "0.3", "12.7", "293.15"]))
    table = {"x": decimals.short(rng, rows), "z": [level] * rows}
    return dependent(rng, index, table, [X, Z, ONE], [0, level, 1])


@family(8, provable=True, well_conditioned=True)
def dependent_dummies(rng, index):
    rows, groups = rng.randint(7, 11), "zwu"[:rng.randint(2, 3)]
    table = {name: [Fraction(row % len(groups) == i) for row in range(rows)]
             for i, name in enumerate(groups)}
    table["x"] = decimals.short(rng, rows)
    bounded = rng.choice([[1, 1, 0], [0, 1, -1]]) + [0] * (len(groups) - 1)
    return dependent(rng, index, table, [ONE] + [column(name) for name in table], bounded)


@family(8, provable=True, well_conditioned=True)
def dependent_few_rows(rng, index):
    rows = rng.randint(1, 2)
    table = {name: [nonzero(rng) for _ in range(rows)] for name in "xzw"[:rng.randint(rows + 1, 3)]}
    return dependent(rng, index, table, [column(name) for name in table],
                     [values[0] for values in table.values()])


@family(20, finite=0.3, certified=0.3)
def nearly_dependent(rng, index):
    """Two columns differ from the 4th to the 23rd place, and the truth may live on that."""
    rows, gap = rng.randint(5, 9), ten_to(-4 - index % 20)
    x = rng.choice([decimals.short(rng, rows), [Fraction(1)] * rows])
    table = {"x": x, "z": [value + gap * between(rng, -3, 3, 0) for value in x],
             "w": decimals.short(rng, rows)}
    if table["z"] == x:
        raise Unusable
    problem = make(rng, table, [X, Z, W])
    far = rng.choice([0, nonzero(rng) / gap])
    problem.truth[0] += far
    problem.truth[1] -= far
    problem.add_linear_derived([1, 1, 0], "0.1")
    if rng.random() < 0.3:
        add_prior(rng, problem, 0, one_sided=True)
    return problem.plant(rng)
