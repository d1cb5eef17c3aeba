"""Linear programs in exact rationals. A constraint (normal, offset) is normal·x ≤ offset."""

from fractions import Fraction
from math import inf

from gmpy2 import mpq


def dot(left, right):
    return sum(a * b for a, b in zip(left, right))


def maximise(objective, constraints, start):
    """The greatest value and a point that has it, by Bland's rule from a feasible start."""
    def rational(value):
        return mpq(value.numerator, value.denominator)

    def fraction(value):
        return Fraction(int(value.numerator), int(value.denominator))

    # Variables 0 … n − 1 are the free steps from the start, and the rest are slacks. Each basic
    # variable's row holds its coefficients on the nonbasic ones, and then its value.
    n = len(start)
    nonbasic = list(range(n))
    rows = {n + i: [-rational(a) for a in normal] + [rational(offset - dot(normal, start))]
            for i, (normal, offset) in enumerate(constraints)}
    assert all(row[n] >= 0 for row in rows.values())
    cost = [rational(c) for c in objective] + [mpq(0)]
    while True:
        improving = [j for j in range(n) if cost[j] > 0 or cost[j] < 0 and nonbasic[j] < n]
        if not improving:
            point = [x + (fraction(rows[j][n]) if j in rows else 0) for j, x in enumerate(start)]
            return dot(objective, point), point
        j = min(improving, key=lambda j: nonbasic[j])
        blocking = [(row[n] / abs(row[j]), name) for name, row in rows.items()
                    if name >= n and row[j] * cost[j] < 0]
        if not blocking:
            return inf, None
        leaving = min(blocking)[1]
        pivot = rows.pop(leaving)
        solved = [(1 if k == j else -a) / pivot[j] for k, a in enumerate(pivot)]
        for row in [*rows.values(), cost]:
            factor, row[j] = row[j], 0
            row[:] = [a + factor * b for a, b in zip(row, solved)]
        rows[nonbasic[j]], nonbasic[j] = solved, leaving


def feasible_point(constraints, guess):
    """A point that meets the constraints, or None: the least t ≥ 0 that relaxes them must be 0."""
    excess = max([dot(normal, guess) - offset for normal, offset in constraints] + [0])
    lower_t = [0] * len(guess) + [-1]
    relaxed = [([*normal, -1], offset) for normal, offset in constraints] + [(lower_t, 0)]
    value, point = maximise(lower_t, relaxed, [*guess, excess])
    return point[:-1] if value == 0 else None


class Union:
    """A union of polyhedra, of which at least one is not empty."""

    def __init__(self, polyhedra, guess):
        pieces = [(constraints, feasible_point(constraints, guess)) for constraints in polyhedra]
        self.pieces = [piece for piece in pieces if piece[1] is not None]

    def range(self, direction):
        def support(objective):
            return max(maximise(objective, *piece)[0] for piece in self.pieces)
        return -support([-c for c in direction]), support(direction)
