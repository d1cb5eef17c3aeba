#!/usr/bin/env python3
"""Writes the simulated data in configs/data. The same seed gives the same files."""

import itertools
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

Row = Sequence[float]
FOLDER = Path(__file__).resolve().parent.parent / "configs" / "data"

# Ragot (2022), section 5.1: the directions M, and their sizes.
DIRECTIONS = ((-0.3, 0.1, -0.3), (-0.2, 0.5, 0.1))
SIZES = (1.0, 1.5, 2.0)


def write(name: str, about: str, header: str, rows: Iterable[Row]) -> None:
    lines = [f"# Simulated: {about}", header]
    lines += [",".join(f"{value:.12g}" for value in row) for row in rows]
    (FOLDER / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def load_cell(rng: random.Random) -> Iterator[Row]:
    for step in range(25):
        load = 2.0 * step
        yield load, round(0.04 * load + 0.25 + rng.uniform(-0.0095, 0.0095), 3)


def heater(rng: random.Random, count: int, weakens_at: int | None = None) -> Iterator[Row]:
    temperature, power = 20.0, 0.0
    for row in range(1, count + 1):
        gain = 0.035 if weakens_at and row >= weakens_at else 0.05
        error = rng.uniform(-0.195, 0.195)
        temperature = round(0.9 * temperature + gain * power + 2.0 + error, 2)
        if row % 15 == 1:
            power = rng.choice([level for level in (0, 20, 40, 60, 80) if level != power])
        yield row - 1, power, temperature


def servo(rng: random.Random) -> Iterator[Row]:
    volts, speeds = [0.0] * 2, [0.0] * 2
    for row in range(400):
        speeds.append(1.7 * speeds[-1] - 0.74 * speeds[-2] + 0.05 * volts[-1] + 0.03 * volts[-2])
        volts.append(round(rng.uniform(-2, 2), 2) if row % 8 == 0 else volts[-1])
        yield volts[-1], round(speeds[-1] + rng.uniform(-0.0495, 0.0495), 3)


def resistor(rng: random.Random) -> Iterator[Row]:
    for step in range(1, 21):
        current = 0.005 * step
        voltage = 47.0 * current + 0.012
        yield (
            round(current * (1 + rng.uniform(-0.009, 0.009)) + rng.uniform(-1.9e-4, 1.9e-4), 5),
            round(voltage + rng.uniform(-0.009, 0.009), 3),
        )


def tanks(rng: random.Random) -> Iterator[Row]:
    upper, lower, pump = 1.0, 1.0, 1.0
    for row in range(150):
        flow = 0.2 * math.sqrt(upper)
        upper = round(upper + 0.15 * pump - flow + rng.uniform(-0.0095, 0.0095), 3)
        lower = round(lower + flow - 0.16 * math.sqrt(lower) + rng.uniform(-0.019, 0.019), 3)
        if row % 10 == 0:
            pump = round(rng.uniform(0.8, 2.5), 2)
        yield pump, upper, lower


def shaker(rng: random.Random) -> Iterator[Row]:
    forces, positions = [0.0] * 3, [0.0] * 2
    for row in range(600):
        force = round(rng.uniform(-2, 2), 2) if row % 4 == 0 else forces[-1]
        free = 1.5 * positions[-1] - 0.7 * positions[-2]
        driven = 0.2 * forces[-2] + 0.1 * forces[-3]
        positions.append(round(free + driven + rng.uniform(-0.049, 0.049), 3))
        forces.append(force)
        yield force, positions[-1]


def nazin(rng: random.Random) -> Iterator[Row]:
    for _ in range(40):
        angle = rng.uniform(0, 2 * math.pi)
        x = round(math.cos(angle), 4), round(math.sin(angle), 4)
        y = sum(each + rng.uniform(-0.2, 0.2) for each in x) + rng.uniform(-0.499, 0.499)
        yield *x, round(y, 4)


def moved(center: Row, corner: Row, scale: float = 1.0) -> Row:
    return [
        middle + scale * sum(m * size * v for m, size, v in zip(row, SIZES, corner))
        for middle, row in zip(center, DIRECTIONS)
    ]


def random_corner(rng: random.Random) -> Row:
    return [rng.choice((-1, 1)) for _ in range(5)]


def ragot_static() -> Iterator[Row]:
    for corner in itertools.product((-1, 1), repeat=5):
        t1, t2 = moved((5, 5), corner)
        yield -1.5 * t1 + 0.5 * t2 + corner[3], -t1 + 3 * t2 + corner[4]


def ragot_moving(rng: random.Random) -> Iterator[Row]:
    for k in range(1, 201):
        x11 = round(-0.5 + 0.5 * math.cos(0.08 * k * math.sin(0.08 * k)), 4)
        x22 = round(1 + 0.5 * math.sin(0.04 * k * math.cos(0.02 * k)), 4)
        corner = random_corner(rng)
        t1, t2 = moved((5, 5), corner)
        yield x11, x22, x11 * t1 + 0.5 * t2 + corner[3], -t1 + x22 * t2 + corner[4]


def ragot_motor(rng: random.Random) -> Iterator[Row]:
    y1, y2 = 1.0, 1.0
    for _ in range(200):
        u = round(rng.uniform(-5, 5), 2)
        yield u, y1, y2
        corner = random_corner(rng)
        km, ke = moved((0.5, -0.2), corner, 0.1)
        y1, y2 = (
            -0.2 * y1 + km * y2 + 0.01 * corner[3],
            ke * y1 - 0.9 * y2 + 0.1 * u + 0.01 * corner[4],
        )


def main() -> None:
    rng = random.Random(1)
    cell = list(load_cell(rng))
    law = "volts = 0.04*load + 0.25, within 0.01"
    write("load-cell.csv", law, "load,volts", cell)
    glitches = {6: 0.3, 17: -0.12}
    spoilt = [(load, volts + glitches.get(i, 0)) for i, (load, volts) in enumerate(cell)]
    write("load-cell-glitches.csv", law + " but for rows 7 and 18", "load,volts", spoilt)
    law = "temp = 0.9*temp[k-1] + 0.05*power[k-1] + 2, within 0.2"
    write("heater.csv", law, "time,power,temp", heater(rng, 300))
    law += "; from row 81 the 0.05 is 0.035"
    write("heater-fault.csv", law, "time,power,temp", heater(rng, 120, 81))
    write("resistor.csv", "47 ohms and 12 mV, read by two meters", "amps,volts", resistor(rng))
    law = "F = [1, -1.7, 0.74] and B = [0, 0.05, 0.03], read to within 0.05"
    write("servo.csv", law, "volts,speed", servo(random.Random(2)))
    write("tanks.csv", "two tanks with 0.15, 0.2 and 0.16", "pump,upper,lower", tanks(rng))
    write("nazin-3.csv", "after Nazin and Polyak (2005), example 3", "x1,x2,y", nazin(rng))
    write("ragot-5-1.csv", "after Ragot (2022), section 5.1", "y1,y2", ragot_static())
    write("ragot-5-3.csv", "after Ragot (2022), section 5.3", "x11,x22,y1,y2", ragot_moving(rng))
    write("ragot-5-4.csv", "after Ragot (2022), section 5.4", "u,y1,y2", ragot_motor(rng))
    law = "A = [1, -1.5, 0.7] and B = [0, 0, 0.2, 0.1], within 0.05"
    write("shaker.csv", law, "force,position", shaker(rng))


if __name__ == "__main__":
    main()
