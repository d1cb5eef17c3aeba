"""The README's Python runs as it is printed."""

import re

import hullfit


def test_the_readme_fits_predicts_and_saves(root, tmp_path, monkeypatch, capsys):
    (tmp_path / "configs").symlink_to(root / "configs")
    monkeypatch.chdir(tmp_path)
    (block,) = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text(), re.DOTALL)
    exec(block, {})
    assert "volts_upper" in capsys.readouterr().out
    low, high = hullfit.load("cell.json").intervals["gain"]
    assert 0.0398 < low < 0.04 < high < 0.0402
