"""A pipeline and its table, as text and as the exact problem that the text states."""

from collections import namedtuple
from dataclasses import dataclass, field
from fractions import Fraction
import itertools
import json
from math import floor, inf

import decimals
from expressions import DOUBT, LARGEST, Expression, Unusable, column, number
import simplex

METHODS = ["polytope-fps", "polytope-eus", "interval-exact", "interval-blocks", "interval-sliding",
           "ellipsoid-eus", "ellipsoid-fps", "ellipsoid-recursive"]
READING_DIGITS = 40  # of a reading that cannot be put exactly on its bound

Sample = namedtuple("Sample", "measured regressors offset low high")


@dataclass
class Equation:
    """left = Σ parameter·regressor + offset + error, with the error in [low, high]."""
    regressors: list  # None for a parameter that is absent
    high: Expression
    low: Expression = None  # −high by default
    offset: Expression = None
    output: str = "y"  # the column that is planted
    left: Expression = None  # that column by default

    def __post_init__(self):
        self.left = self.left or column(self.output)

    def parts(self):
        return [x for x in [self.left, *self.regressors, self.offset, self.low, self.high] if x]

    def sample(self, table, row):
        def at(expression):
            value = expression.value(table, row) if expression else Fraction(0)
            if abs(value) > LARGEST ** 2:
                raise Unusable
            return value
        high = at(self.high)
        return Sample(at(self.left), [at(x) for x in self.regressors], at(self.offset),
                      at(self.low) if self.low else -high, high)

    def text(self, names):
        terms = [name if x.text == "1" else f"{name}*{x.text}"
                 for name, x in zip(names, self.regressors) if x]
        return f"{self.left.text} = " + " + ".join(
            terms + ([self.offset.text] if self.offset else []))

    def bound_text(self):
        def one(bound):
            return bound.text if bound.text[0].isdigit() and " " not in bound.text \
                else json.dumps(bound.text)
        return f"[{one(self.low)}, {one(self.high)}]" if self.low else one(self.high)


@dataclass
class Problem:
    table: dict
    equations: list
    truth: list  # the planted parameters
    methods: list = field(default_factory=lambda: METHODS)  # the first is an exact one
    prior: dict = field(default_factory=dict)  # by position; an end may be infinite
    derived: list = field(default_factory=list)  # (expression, coefficients if it is linear)
    accuracy: dict = field(default_factory=dict)  # noise.columns
    regressor_bounds: dict = field(default_factory=dict)  # by position
    wild_rows: list = field(default_factory=list)
    outliers: int = 0
    inline: bool = False
    signals: dict = field(default_factory=dict)  # expressions by name

    @property
    def names(self):
        return list("abcdfghmn"[:len(self.truth)])

    @property
    def row_count(self):
        return len(next(iter(self.table.values())))

    @property
    def rows(self):
        """The samples' rows, from 0; the others are there for the lags and leads."""
        parts = [x for equation in self.equations for x in equation.parts()]
        return range(max(x.lag for x in parts), self.row_count - max(x.lead for x in parts))

    @property
    def rational(self):
        return all(x.rational for equation in self.equations for x in equation.parts())

    def model_value(self, sample):
        return simplex.dot(sample.regressors, self.truth) + sample.offset

    def true_derived(self, expression):
        return expression.value({name: [x] for name, x in zip(self.names, self.truth)}, 0)

    def add_linear_derived(self, coefficients, factor):
        terms = [column(name) if c == 1 else number(c) * column(name)
                 for name, c in zip(self.names, coefficients) if c]
        total = sum(terms[1:], terms[0])
        self.derived.append((total if factor == 1 else number(factor) * total,
                             [Fraction(factor) * c for c in coefficients]))

    def plant(self, rng, on_bound=0.4):
        """Fills in the outputs so that the truth fits, with a share of the errors on a bound."""
        rows = self.rows
        for equation in self.equations:
            self.table[equation.output] = decimals.short(rng, self.row_count)
        for row in rows:
            for equation in self.equations:
                share = rng.randint(0, 1) if rng.random() < on_bound \
                    else Fraction(rng.randint(1, 9), 10)
                self.plant_reading(equation, row, share)
        return self

    def plant_reading(self, equation, row, share):
        """Finds the reading whose error lies this share of the way from low to high."""
        spread = sum(bound * abs(self.truth[j]) for j, bound in self.regressor_bounds.items())

        def error_and_limits(reading):
            self.table[equation.output][row] = reading
            sample = equation.sample(self.table, row)
            return (sample.measured - self.model_value(sample),
                    sample.low - spread, sample.high + spread)

        def miss(reading):
            error, low, high = error_and_limits(reading)
            return error - low - share * (high - low)

        # The miss is linear in the reading, or piecewise so when the bound is a share of it.
        reading = Fraction(0)
        for _ in range(4):
            missed = miss(reading)
            if missed == 0:
                break
            reading -= missed * missed / (miss(reading + missed) - missed)
        unit = decimals.ten_to(decimals.exponent(reading) - READING_DIGITS)
        margin = 0 if self.rational else DOUBT
        for step in (0, 1, -1):
            error, low, high = error_and_limits((floor(reading / unit) + step) * unit)
            if low + margin <= error <= high - margin:
                return
        raise Unusable

    def exact_set(self):
        """Every parameter vector that fits, or None if that is beyond exact linear programs."""
        n = len(self.truth)
        if not self.rational or self.accuracy or n > 5:
            return None

        def axis(j, sign):
            return [sign * (k == j) for k in range(n)]

        prior = [(axis(j, sign), sign * end) for j, ends in self.prior.items()
                 for sign, end in zip((-1, 1), ends) if abs(end) != inf]
        samples = {row: [equation.sample(self.table, row) for equation in self.equations]
                   for row in self.rows}
        polyhedra = []
        for signs in itertools.product((-1, 1), repeat=len(self.regressor_bounds)):
            orthant = dict(zip(self.regressor_bounds, signs))
            spread = [orthant.get(j, 0) * self.regressor_bounds.get(j, 0) for j in range(n)]
            for kept in itertools.combinations(self.rows, len(self.rows) - self.outliers):
                polyhedra.append(prior + [(axis(j, -sign), 0) for j, sign in orthant.items()] + [
                    ([side * x - s for x, s in zip(sample.regressors, spread)],
                     side * (sample.measured - sample.offset - error))
                    for row in kept for sample in samples[row]
                    for side, error in ((1, sample.low), (-1, sample.high))])
        return simplex.Union(polyhedra, self.truth)

    def csv(self):
        lines = [self.table] + [map(decimals.text, row) for row in zip(*self.table.values())]
        return "".join(",".join(line) + "\n" for line in lines)

    def pipeline(self):
        def typed(value):
            return {inf: ".inf", -inf: "-.inf"}.get(value) or decimals.text(value)

        def listed(values):
            return "[" + ", ".join(map(typed, values)) + "]"

        def mapping(pairs):
            return "{" + ", ".join(f"{key}: {value}" for key, value in pairs) + "}"

        names = self.names
        lines = ["data: data.csv"]
        if self.inline:
            lines = ["data:", "  values:"]
            lines += [f"    {name}: {listed(values)}" for name, values in self.table.items()]
        if self.signals:
            lines += ["signals:"] + [f"  {name}: {json.dumps(expression.text)}"
                                     for name, expression in self.signals.items()]
        lines += ["model:", f"  parameters: [{', '.join(names)}]", "  equations:"]
        lines += [f"    - {json.dumps(equation.text(names))}" for equation in self.equations]
        lines += ["noise:", "  bound: " + (
            self.equations[0].bound_text() if len(self.equations) == 1 else
            mapping((equation.output, equation.bound_text()) for equation in self.equations))]
        for key, pairs in [
                ("  columns", [(name, typed(x)) for name, x in self.accuracy.items()]),
                ("  regressors", [(names[j], typed(x)) for j, x in self.regressor_bounds.items()])]:
            lines += [f"{key}: {mapping(pairs)}"] if pairs else []
        lines += [f"  outliers: {self.outliers}"] if self.outliers else []
        if self.prior:
            lines += ["prior: " + mapping((names[j], listed(x)) for j, x in self.prior.items())]
        if self.derived:
            lines += ["derived:"] + [f"  q{i}: {json.dumps(expression.text)}"
                                     for i, (expression, _) in enumerate(self.derived)]
        lines += ["estimators:"]
        for name in self.methods:
            plugin, method = name.split("-")
            lines += [f"  - {{name: {name}, plugin: {plugin}, options: {{method: {method}}}}}"]
        return "\n".join(lines) + "\n"
