"""Checks that every include names a file, in a library that its folder may use.

usage: check_includes.py INCLUDE_ROOT FOLDER=LIBRARY,LIBRARY...
"""
import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'^#include (?:<(hullfit/[^>]+)>|"([^"]+\.hpp)")', re.MULTILINE)


def faults_in(source, folder, usable, root):
    for public, private in INCLUDE.findall(source.read_text()):
        header = (root / public if public else source.parent / private).resolve()
        if not header.is_file():
            yield f"{public or private} does not exist"
        elif header.is_relative_to(folder):
            continue
        elif private or header.parent.parent != root / "hullfit":
            yield f"{public or private} is another library's inner file"
        elif header.parent.name not in usable:
            yield f"{public} is in a library that {folder.name} does not link"


def main(root, *rules):
    passed = failed = 0
    for rule in rules:
        name, _, usable = rule.rpartition("=")
        folder = Path(name).resolve()
        for source in sorted(folder.rglob("*.[ch]pp")):
            faults = list(faults_in(source, folder, usable.split(","), Path(root).resolve()))
            for fault in faults:
                print(f"{source}: {fault}")
            failed += bool(faults)
            passed += not faults
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
