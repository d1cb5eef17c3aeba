"""Expressions of the whole grammar, with their text and their true value.

Rational operations are exact. The others go through MPFR, with so many bits that the difference
cannot reach a double; a value that could jump within that difference is refused.
"""

from fractions import Fraction
import operator

import gmpy2

import decimals

gmpy2.get_context().precision = 800
DOUBT = decimals.ten_to(-120)  # far above MPFR's error, and far below a double's
LARGEST = decimals.ten_to(60)  # keeps random expressions clear of overflow and underflow

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
RATIONAL = {**OPERATORS, "abs": abs, "min": min, "max": max, "neg": operator.neg,
            "sign": lambda x: Fraction((x > 0) - (x < 0))}
IRRATIONAL = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "tanh"]


class Unusable(Exception):
    """The random draw has no value, or none that is known well enough; draw again."""


class Expression:
    """`value(table, row)` is a fraction: the true value if `rational`, or else within DOUBT."""

    def __init__(self, text, value, rational=True, lag=0, lead=0):
        self.text, self.value, self.rational = text, value, rational
        self.lag, self.lead = lag, lead  # how far back and ahead it reads

    def __add__(self, other):
        return apply("+", self, other)

    def __sub__(self, other):
        return apply("-", self, other)

    def __mul__(self, other):
        return apply("*", self, other)


def number(value):
    value = Fraction(value)
    text = decimals.text(value)
    return Expression(f"({text})" if value < 0 else text, lambda table, row: value)


def delayed(name, expression, lag=0):
    """The expression under a name, `lag` rows before; a negative lag is a lead."""
    return Expression(f"{name}[k{-lag:+}]" if lag else name,
                      lambda table, row: expression.value(table, row - lag), expression.rational,
                      max(0, expression.lag + lag), max(0, expression.lead - lag))


def column(name, lag=0):
    return delayed(name, Expression(name, lambda table, row: table[name][row]), lag)


def movmean(expression, window):
    reach = window // 2

    def value(table, row):
        return sum(expression.value(table, row + i) for i in range(-reach, reach + 1)) / window

    return Expression(f"movmean({expression.text}, {window})", value, expression.rational,
                      expression.lag + reach, expression.lead + reach)


def from_mpfr(value):
    if not gmpy2.is_finite(value) or value != 0 and not 1 / LARGEST < abs(value) < LARGEST:
        raise Unusable
    return Fraction(*map(int, value.as_integer_ratio()))


def to_mpfr(value):
    return gmpy2.mpfr(gmpy2.mpq(value.numerator, value.denominator))


PI = Expression("pi", lambda table, row: from_mpfr(gmpy2.const_pi()), rational=False)
ROW = Expression("row", lambda table, row: Fraction(row + 1))


def apply(name, *operands):
    operands = [x if isinstance(x, Expression) else number(x) for x in operands]
    rational = all(x.rational for x in operands)

    def value(table, row):
        values = [x.value(table, row) for x in operands]
        if name in ("sign", "/", "sqrt", "log", "log10") and not operands[-1].rational \
                and abs(values[-1]) < DOUBT:
            raise Unusable
        if name == "/" and values[1] == 0:
            raise Unusable
        if name in RATIONAL:
            return RATIONAL[name](*values)
        return from_mpfr(getattr(gmpy2, name)(to_mpfr(values[0])))

    texts = [x.text for x in operands]
    text = (f"({texts[0]} {name} {texts[1]})" if name in OPERATORS else
            f"(-{texts[0]})" if name == "neg" else f"{name}({', '.join(texts)})")
    return Expression(text, value, rational and name in RATIONAL,
                      max(x.lag for x in operands), max(x.lead for x in operands))


def power(base, exponent):
    """The exponent is a Python integer, or an expression."""
    whole = isinstance(exponent, int)
    raised = number(exponent) if whole else exponent

    def value(table, row):
        x = base.value(table, row)
        if whole and (exponent > 0 or abs(x) > DOUBT):
            return x ** exponent
        if x < DOUBT:
            raise Unusable
        return from_mpfr(to_mpfr(x) ** to_mpfr(raised.value(table, row)))

    text = f"({base.text})" if "^" in base.text else base.text
    return Expression(f"{text}^({raised.text})", value, whole and base.rational,
                      max(base.lag, raised.lag), max(base.lead, raised.lead))


def random_expression(rng, leaves, depth, rational=False):
    """An expression over the leaves; with `rational`, one that needs no MPFR."""
    def deeper():
        return random_expression(rng, leaves, depth - 1, rational)

    def kept_positive():
        return apply("abs", deeper()) + abs(decimals.nonzero(rng))

    def cancelling():
        large = rng.choice([10 ** 6, 10 ** 9, Fraction("273.15"), Fraction("1700000000.1")])
        return (deeper() + large) - large

    def transcendental():
        name = rng.choice(IRRATIONAL)
        return apply(name, kept_positive() if name in ("sqrt", "log", "log10") else deeper())

    if depth <= 0:
        return rng.choice(leaves)
    forms = [
        deeper, cancelling,
        lambda: apply(rng.choice("+-*"), deeper(), deeper()),
        lambda: apply(rng.choice("+-*/"), deeper(), decimals.nonzero(rng)),
        lambda: apply("/", deeper(), rng.choice([deeper, kept_positive])()),
        lambda: apply(rng.choice(["abs", "sign", "neg"]), deeper()),
        lambda: apply(rng.choice(["min", "max"]), deeper(), deeper()),
        lambda: power(deeper(), rng.choice([-2, -1, 0, 1, 2, 2, 3]))]
    if not rational:
        forms += [transcendental] * 4 + [
            lambda: deeper() * PI,
            lambda: power(kept_positive(), number(decimals.nonzero(rng) / 2)),
            lambda: power(kept_positive(), apply("tanh", deeper()))]
    return rng.choice(forms)()
