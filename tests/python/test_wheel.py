"""The wheel, made from this build tree and installed in an environment of its own."""

import json
import os
import shutil
import subprocess
import sys
import venv

import hullfit

SCRIPT = """
import json, hullfit, importlib.metadata
fit = hullfit.fit({"x": [0, 1], "y": [1, 3]}, "y = a*x + b", bound=0.25)
fit.save("fit.json")
loaded = {line.split()[-1] for line in open("/proc/self/maps") if "hullfit" in line}
version = importlib.metadata.version("hullfit")
print(json.dumps([sorted(loaded), sorted(hullfit.plugins()), version]))
"""


def test_a_wheel_brings_everything(root, tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["HULLFIT_BUILD_DIR"] = os.fsdecode(hullfit._core.prefix())

    def run(*words, **options):
        finished = subprocess.run(
            words, cwd=tmp_path, env=environment, capture_output=True, text=True, **options
        )
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    # setuptools writes beside the sources, so it gets a copy of those that it reads.
    source = tmp_path / "source"
    shutil.copytree(root / "framework/python", source / "framework/python")
    for name in ("pyproject.toml", "setup.py", "CMakeLists.txt", "README.md"):
        shutil.copy(root / name, source)
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir")
    run(sys.executable, "-m", "pip", "wheel", *offline, source)
    shutil.rmtree(source)
    home = tmp_path / "an environment"
    venv.create(home, system_site_packages=True, symlinks=True)
    run(home / "bin/python", "-m", "pip", "install", *offline, *tmp_path.glob("hullfit-*.whl"))

    loaded, plugins, version = json.loads(run(home / "bin/python", "-c", SCRIPT))
    assert loaded and all(file.startswith("environment/") for file in loaded)
    assert plugins == sorted(hullfit.plugins()) and version == hullfit.__version__
    row = run(home / "bin/hullfit", "predict", "fit.json", "-", input="x\n0\n").split()[1]
    assert [round(float(cell), 9) for cell in row.split(",")] == [1, 0.5, 1.5]
    run(home / "bin/hullfit", "plugin", "new", "mine")
    assert str(home) in (tmp_path / "mine/CMakeLists.txt").read_text()
    assert len(list(home.glob("lib/*/site-packages/hullfit/py.typed"))) == 1
