"""Decimals as a user types them, held as exact fractions."""

from fractions import Fraction


def ten_to(power):
    return Fraction(10) ** power


def places(value):
    """How many digits the value has after the point; None if they never end."""
    rest, twos, fives = value.denominator, 0, 0
    while rest % 2 == 0:
        rest, twos = rest // 2, twos + 1
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def exponent(value):
    """The power of ten of a value, give or take one."""
    return value.numerator.bit_length() * 3 // 10 - value.denominator.bit_length() * 3 // 10


def text(value):
    """Every digit of a terminating decimal."""
    value = Fraction(value)
    if value and abs(exponent(value)) > 15:
        return f"{text(value / ten_to(exponent(value)))}e{exponent(value)}" \
            if abs(value) < 1 or value.denominator == 1 else positional(value)
    return positional(value)


def positional(value):
    after = places(value)
    digits = str(int(abs(value) * 10 ** after)).zfill(after + 1)
    point = len(digits) - after
    return "-" * (value < 0) + digits[:point] + "." * (after > 0) + digits[point:]


def between(rng, low, high, digits):
    return Fraction(rng.randint(low * 10 ** digits, high * 10 ** digits), 10 ** digits)


def nonzero(rng, digits=1):
    return rng.choice([-1, 1]) * Fraction(rng.randint(1, 5 * 10 ** digits), 10 ** digits)


def short(rng, rows):
    digits = rng.randint(0, 2)
    return [between(rng, -9, 9, digits) for _ in range(rows)]


def positive(rng, rows):
    return [abs(nonzero(rng)) for _ in range(rows)]


def long(rng, rows):
    return [between(rng, -9, 9, rng.randint(14, 25)) for _ in range(rows)]


def repeated(rng, rows):
    levels = [nonzero(rng) for _ in range(3)]
    return [rng.choice(levels) for _ in range(rows)]


def almost_whole(rng, rows):
    """Decimals whose nearest double is a whole number."""
    return [rng.randint(1, 5) + rng.randint(-9, 9) * ten_to(-rng.randint(18, 22))
            for _ in range(rows)]


def above(origin, digits):
    return lambda rng, rows: [origin + between(rng, 0, 20, digits) for _ in range(rows)]


# Columns that lie far from zero, each with the origin that a user would subtract.
FAR = [(origin, above(origin, digits)) for origin, digits in [
    (Fraction(1700000000), 1), (Fraction(1700000000), 3), (Fraction(1700000000000), 1),
    (Fraction(2000), 0), (Fraction(1990), 2), (Fraction("273.15"), 2), (Fraction(101325), 1),
    (Fraction(2 ** 53), 0), (Fraction(2 ** 52), 1)]]
