"""Puts one problem through run, predict and check, and compares with the exact answer."""

import csv
from decimal import Decimal
from fractions import Fraction
import json
from math import inf
import re
import subprocess

BAD_INPUT, CONTRADICTED = 2, 3
# How far a `tight` end may lie from the exact one: shares of the width, and of the values' size.
WIDTH_SHARE, SIZE_SHARE = Fraction(1, 10 ** 6), Fraction(1, 10 ** 8)


def ends(lower, upper):
    """An interval from JSON or CSV, where an infinite end may be null or blank."""
    return tuple(infinite if end in (None, "") else float(end)
                 for end, infinite in ((lower, -inf), (upper, inf)))


def holds(interval, low, high):
    return interval[0] <= low and high <= interval[1]  # Python compares these types exactly


def is_finite(interval):
    return all(abs(end) != inf for end in interval)


def shown(*values):
    return ", ".join(str(x if abs(x) == inf else Decimal(x.numerator) / x.denominator)
                     for x in values)


class Trial:
    def __init__(self, program, folder, family, problem):
        self.program, self.folder, self.family, self.problem = program, folder, family, problem
        self.samples = {row: [equation.sample(problem.table, row) for equation in problem.equations]
                        for row in problem.rows}
        self.faults = []  # (kind, description)
        self.commands = []
        self.qualities = set()  # of the first method's result
        self.refusal = None

    def fault(self, kind, description):
        self.faults.append((kind, description))

    def hullfit(self, *arguments):
        self.commands.append(" ".join(["hullfit", *arguments]))
        return subprocess.run([self.program, *arguments], cwd=self.folder, capture_output=True,
                              stdin=subprocess.DEVNULL, encoding="utf-8", check=False)

    def run(self, rng):
        saved = self.folder / "result.json"
        saved.unlink(missing_ok=True)
        (self.folder / "pipeline.yaml").write_text(self.problem.pipeline())
        (self.folder / "data.csv").write_text(self.problem.csv())
        done = self.hullfit("run", "pipeline.yaml", "--json", "result.json", "--threads", "1")
        if done.returncode == BAD_INPUT and self.family.answered < 1:
            self.refusal = done.stderr.strip()
            return
        if not saved.exists():
            self.fault("failed", f"exit status {done.returncode}: {done.stderr.strip()}")
            return
        self.qualities.add("answered")
        document = json.loads(saved.read_text(), parse_int=float)
        assert [result["name"] for result in document["results"]] == self.problem.methods
        quantities = self.quantities()
        with_sets = [result["name"] for result in document["results"]
                     if self.judge(result, quantities, document["notes"])]
        if done.returncode != 0 and not self.faults:
            self.fault("failed", f"exit status {done.returncode}: {done.stderr.strip()}")
        if with_sets and rng.random() < self.family.replayed:
            first = self.family.provable or rng.random() < 0.5
            self.replay(with_sets[0] if first else rng.choice(with_sets))

    def quantities(self):
        """For each parameter and derived quantity: its name, true value and exact range."""
        problem, n = self.problem, len(self.problem.truth)
        exact = problem.exact_set()
        found = [(name, problem.truth[j], [int(k == j) for k in range(n)])
                 for j, name in enumerate(problem.names)]
        found += [(f"q{i}", problem.true_derived(expression), coefficients)
                  for i, (expression, coefficients) in enumerate(problem.derived)]
        return [(name, truth, exact.range(direction) if exact and direction else None)
                for name, truth, direction in found]

    def judge(self, result, quantities, notes):
        """Checks one method's result, and says whether it has a set."""
        method = result["name"]
        if result["status"] not in ("ok", "unbounded"):
            self.fault(result["status"], f"{method}: {result.get('message', 'the truth fits')}")
            return False
        first = method == self.problem.methods[0]
        intervals = list(map(ends, result["lower"], result["upper"]))
        finite = all(map(is_finite, intervals))
        if first:
            self.qualities |= {key for key in ("certified", "tight") if result[key] and finite}
            self.qualities |= {"finite"} if finite else set()
        derived = [ends(*result["derived"][name]) for name, _, _ in quantities[len(intervals):]]
        for j, (interval, quantity) in enumerate(zip(intervals + derived, quantities)):
            self.judge_interval(result, interval, self.problem.prior.get(j), *quantity)
        if first and self.family.provable and not result["certified"]:
            self.fault("not certified", method)
        if self.family.needs_centring and not finite and \
                not re.search(r"\bcent(r|er)", " ".join(notes + result["notes"]), re.IGNORECASE):
            self.fault("no advice", f"{method}: an end is infinite, and no note suggests centring")
        outside = {int(row) - 1 for row in result["training"]["outside_rows"]}
        if outside - set(self.problem.wild_rows) or result["training"]["outside"] != len(outside):
            self.fault("counted outside", f"{method}: {result['training']}")
        return True

    def judge_interval(self, result, interval, prior, name, truth, exact):
        place = f"{result['name']}: {name} in {list(interval)}"
        if prior:  # intervals never exceed the prior, so its end as a double stands for the decimal
            interval = [typed if end == float(typed) else end
                        for end, typed in zip(interval, prior)]
        if not holds(interval, truth, truth):
            self.fault("truth left out", f"{place}, but the truth is {shown(truth)}")
            return
        if not exact:
            return
        place += f", but the exact range is [{shown(*exact)}]"
        first = result["name"] == self.problem.methods[0]
        finite_ends = [pair for pair in zip(interval, exact) if abs(pair[1]) != inf]
        if not holds(interval, *exact):
            self.fault("hull missed", place)
        elif first and self.family.provable and any(abs(end) == inf for end, _ in finite_ends):
            self.fault("needlessly infinite", place)
        elif result["tight"] and self.family.well_conditioned:
            size = max([abs(truth)] + [abs(end) for _, end in finite_ends])
            if name not in self.problem.names:
                size += max(map(abs, self.problem.truth))  # a combination may cancel
            width = exact[1] - exact[0] if is_finite(exact) else 0
            slack = SIZE_SHARE * size + WIDTH_SHARE * width
            if not all(holds((true - slack, true + slack), end, end) for end, true in finite_ends):
                self.fault("not tight", place)

    def replay(self, method):
        def measured(sample):
            return sample.measured

        for command, value_of in [(["predict"], measured), (["check", "--all"], measured),
                                  (["predict", "--noise-free"], self.problem.model_value)]:
            done = self.hullfit(*command, "result.json", "data.csv", "--estimator", method)
            place = f"{' '.join(command)} by {method}"
            lines = list(csv.reader(done.stdout.splitlines()))
            # Where only the left side has the longest lag, predict can start earlier.
            by_row = {int(line[0]) - 1: line for line in lines[1:]}
            allowed = (0, CONTRADICTED) if command[0] == "check" else (0,)
            if done.returncode not in allowed or not by_row.keys() >= self.samples.keys():
                self.fault("failed", f"{place}: status {done.returncode}: {done.stderr.strip()}")
                continue
            for row, samples in self.samples.items():
                if row not in self.problem.wild_rows or value_of is not measured:
                    self.judge_row(f"{place}, row {row + 1}", lines[0], by_row[row],
                                   [value_of(sample) for sample in samples])

    def judge_row(self, place, header, line, values):
        if header[-1] == "flagged" and line[-1] != "0":
            self.fault("flagged", place)
        bands = [ends(*line[i:i + 2]) for i, name in enumerate(header) if name.endswith("_lower")]
        for band, value in zip(bands, values, strict=True):
            if not holds(band, value, value):
                self.fault("outside its band", f"{place}: {shown(value)} is not in {list(band)}")
            elif self.family.provable and not is_finite(band):
                self.fault("infinite band", place)
