"""Property tests that start from the text a user types.

Each problem is simulated around a planted parameter vector, and the program's answers are compared
with the exact ones for the decimals as typed. HULLFIT_PROOF_FACTOR multiplies the number of
problems, for a longer search.
"""

import argparse
from collections import Counter
import os
from pathlib import Path
import random
import sys
import tempfile

from expressions import Unusable
from families import FAMILIES
from trial import Trial

QUALITIES = ["answered", "finite", "certified", "tight"]
FAULTS_SHOWN = 6  # for each problem


def run_trial(program, folder, name, index):
    family, rng = FAMILIES[name], random.Random(f"{name} {index}")
    while True:
        try:
            trial = Trial(program, folder, family, family.draw(rng, index))
            break
        except Unusable:
            pass
    trial.run(rng)
    return trial


def print_reproduction(trial):
    """Prints the faults, and a shell script that shows them."""
    for kind, description in trial.faults[:FAULTS_SHOWN]:
        print(f"# {kind}: {description}")
    if trial.refusal:
        print(f"# refused: {trial.refusal}")
    print(f"cat > pipeline.yaml <<'END'\n{trial.problem.pipeline()}END")
    print(f"cat > data.csv <<'END'\n{trial.problem.csv()}END")
    print("\n".join(trial.commands), end="\n\n")


def run_family(arguments, folder, name):
    """Returns a line of counts, and a verdict for each problem and for the family's floors."""
    family = FAMILIES[name]
    count = family.count * max(1, int(os.environ.get("HULLFIT_PROOF_FACTOR", "1")))
    indices = range(count) if arguments.index is None else [arguments.index]
    qualities, kinds, verdicts = Counter(), Counter(), []
    for index in indices:
        trial = run_trial(arguments.program.resolve(), folder, name, index)
        qualities.update(trial.qualities)
        kinds.update({kind for kind, _ in trial.faults})
        verdicts.append(not trial.faults)
        if trial.faults or arguments.index is not None:
            print(f"# {'FAILED' if trial.faults else 'passed'}: {name} --index {index}")
            print_reproduction(trial)
    line = f"{name}: {verdicts.count(False)} of {len(verdicts)} failed"
    line += f" {dict(kinds)}; " if kinds else "; "
    line += ", ".join(f"{qualities[quality]} {quality}" for quality in QUALITIES)
    if arguments.index is None:
        too_few = [q for q in QUALITIES if qualities[q] < getattr(family, q) * count]
        line += "".join(f"; FAILED: under {getattr(family, q):.0%} {q}" for q in too_few)
        verdicts.append(not too_few)
    return line, verdicts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the hullfit to test")
    parser.add_argument("family", nargs="?", choices=FAMILIES, help="by default, all")
    parser.add_argument("--index", type=int, help="run and print only this problem")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [run_family(arguments, Path(folder), name)
                    for name in ([arguments.family] if arguments.family else FAMILIES)]
    verdicts = [verdict for _, some in outcomes for verdict in some]
    print("\n".join(line for line, _ in outcomes))
    print(f"{verdicts.count(True)} passed, {verdicts.count(False)} failed")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
