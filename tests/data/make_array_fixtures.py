"""Writes the fixtures of arrays, structs and formulas. All their numbers are simulated.

Needs Octave, SciPy, h5py and XlsxWriter. What only MATLAB, dSPACE or a Modelica tool can write is
laid out here as they do. Every file in array-forms/ holds T and Y as the columns t and y.
"""

import gzip
import io
import struct
import subprocess
import zlib
from typing import Any

import h5py
import numpy as np
import scipy.io
import xlsxwriter
from make_fixtures import FIXTURES, PLAIN, T, Y, element

FORMS = FIXTURES / "array-forms"
ARRAYS = FIXTURES / "arrays"

OCTAVE_SCRIPT = r"""
save_header_format_string('# Created by Octave');
t = 0:0.5:1; y = [-1.25; 1234.5; 0.003];
save array-forms/octave.txt t y
save -z array-forms/octave.txt.gz t y
save arrays/octave-lone.txt y
counts = int16([1 -2; 3 -4; 5 -6]); wide = [1 2 3; 4 5 6]; flags = [true false true];
tenths = 0.1:0.1:0.3; down = 1:-0.4:0; light = single([0.1 NaN -Inf]); gaps = [NA 1 2];
found = find([1 0 1 1]); squeezed = reshape([7 8 9], 1, 1, 3); cube = ones(2, 2, 2);
global shared; shared = [3 2 1];
Ts = 0.1; on = true; small = uint8(7); huge = int64(9007199254740992) + 1;
z = [1i 2 3]; thin = sparse([1 0 2]); mask = thin > 0; none = [];
lines = ['ab'; 'cd']; unit = 'µm';
trap = "a\n# name: y\n# type: scalar\n4"; box = {1, 'x'; [1 2 3], {struct('y', 2)}};
log.before = @(x) x + y; log.inner.v = [4 5 6]; log.note = ''; log.gain = 2.5;
run = struct('u', {[1 1 2], [3 5 8]}, 'rate', {10, 20});
sample = struct('p', {1, [], 3}, 'tag', 'ok');
save -text arrays/octave-workspace.txt
clear log lines; log.inner.v = [4 5 6]; log.gain = 2.5;
save -v6 arrays/octave-workspace-6.mat
save -v7 arrays/octave-workspace-7.mat
"""


def structs(**fields: list[Any]) -> Any:
    rows = list(zip(*fields.values()))
    array = np.empty((1, len(rows)), dtype=[(name, object) for name in fields])
    for index, row in enumerate(rows):
        array[0, index] = row
    return array


def write_structs() -> None:
    t, y = np.array(T), np.array(Y)
    signals = structs(values=[t[:, None], y[:, None], np.array([t, -y])[:, None, :]],
                      dimensions=[1.0, 1.0, 2.0], label=["<t>", "y", "pair"])
    scope = {"time": t[:, None], "signals": signals, "blockName": "model/Scope"}
    scipy.io.savemat(FORMS / "simulink-scope.mat", {"Scope": scope})
    channels = structs(Name=["t", "y", "Out1", "Out1", "slow"], Data=[t, y, t + 1, t + 2, t[:2]],
                       Path=["Root/A", "Root/B", "Root/C", "Root/Würfel", "Root/E"],
                       Unit=["s", "V", "", "", ""])
    record = {"X": structs(Name=["", ""], Data=[2 * t, t[:2]]), "Y": channels}
    scipy.io.savemat(FORMS / "dspace.mat", {"rec": record}, do_compression=True)
    others = structs(t=[np.arange(9.0), np.arange(9.0)], gain=[1.0, 2.0])
    scipy.io.savemat(FORMS / "beside-structs.mat", {"log": {"t": t, "y": y, "gain": 5.0},
                                                    "others": others})


def matrix(kind: int, name: bytes, body: bytes, sizes: tuple[int, ...] = (1, 1)) -> bytes:
    shape = element(5, struct.pack(f"<{len(sizes)}i", *sizes)) if sizes else b""
    return element(14, element(6, struct.pack("<II", kind, 0)) + shape + element(1, name) + body)


def write_objects() -> None:
    def vector(name: bytes, values: list[float]) -> bytes:
        return matrix(6, name, element(9, struct.pack("<3d", *values)), (3, 1))

    def opaque(name: bytes, kind: bytes) -> bytes:
        handle = matrix(13, b"", element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1)), (6, 1))
        return matrix(17, name, element(1, b"MCOS") + element(1, kind) + handle, ())

    names = element(5, struct.pack("<i", 8)) + element(1, b"title\0\0\0y\0\0\0\0\0\0\0")
    variables = [opaque(b"when", b"datetime"), vector(b"t", T),
                 matrix(2, b"log", names + opaque(b"", b"string") + vector(b"", Y)),
                 matrix(16, b"f", matrix(2, b"", names + vector(b"", T) + vector(b"", T))),
                 matrix(9, b"", element(2, bytes(range(40))), (1, 40))]
    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    (FORMS / "objects.mat").write_bytes(header + b"".join(variables))
    packed = [struct.pack("<II", 15, len(data)) + data for data in map(zlib.compress, variables)]
    (FORMS / "objects-compressed.mat").write_bytes(header + b"".join(packed))


def write_version_73() -> None:
    def classed(node: Any, kind: str, **attributes: int) -> Any:
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        for key, value in attributes.items():
            node.attrs["MATLAB_" + key] = np.int32(value)
        return node

    def put(group: Any, name: str, values: Any, kind: str = "double", **attributes: int) -> Any:
        return classed(group.create_dataset(name, data=np.atleast_2d(values).T), kind, **attributes)

    def new_struct(group: Any, name: str, *fields: str) -> Any:
        names = np.empty(len(fields), dtype=h5py.vlen_dtype("S1"))
        for index, field in enumerate(fields):
            names[index] = np.array(list(field), "S1")
        node = classed(group.create_group(name), "struct")
        node.attrs["MATLAB_fields"] = names
        return node

    path = FORMS / "version73.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        refs = file.create_group("#refs#")
        put(file.create_group("#subsystem#"), "MCOS", np.arange(9.0), "FileWrapper__")
        handle = np.array([0xDD000000, 2, 1, 1, 1, 1], "u4")
        put(file, "date", handle, "datetime", object_decode=3)
        put(classed(file.create_group("colour"), "Colour", object_decode=3), "Values", handle)
        put(classed(file.create_group("f"), "function_handle", object_decode=1), "text", handle)
        put(file, "none", np.zeros(2, "u8"), empty=1)
        put(file, "huge", np.int64(2**53 + 1), "int64")
        put(file, "pair", np.array([[1, -2], [3, -4], [5, -6]], "i2"), "int16")
        scope = new_struct(file, "scope", "t", "title", "signals")
        put(scope, "t", T)
        put(scope, "title", handle, "string", object_decode=3)
        signals = new_struct(scope, "signals", "values", "label")
        labels = [np.array([ord(letter)], "u2") for letter in "yθ"]
        for name, kind, items in (("values", "double", [Y, T]), ("label", "char", labels)):
            links = [[put(refs, f"{name}{at}", item, kind).ref] for at, item in enumerate(items)]
            signals.create_dataset(name, data=links, dtype=h5py.ref_dtype)
    with open(path, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def write_modelica(name: str, version: str, order: str, matrices: dict[str, Any]) -> None:
    def letters(lines: list[str]) -> Any:
        return np.array([list(line.encode().ljust(24)) for line in lines], "u1")

    stored = {"Aclass": letters(["Atrajectory", version, "", order])}
    for key, value in matrices.items():
        array = letters(value) if isinstance(value, list) else value
        stored[key] = array.T if order == "binTrans" else array
    with open(FIXTURES / name, "wb") as file:
        for key, array in stored.items():
            kind = {"uint8": 51, "int32": 20, "float32": 10, "float64": 0}[array.dtype.name]
            file.write(struct.pack("<5i", kind, *array.shape, 0, len(key) + 1))
            file.write(key.encode() + b"\0" + array.tobytes("F"))


def write_modelica_results() -> None:
    write_modelica("array-forms/modelica-plotted.mat", "1.0", "binNormal",
                   {"names": ["t", "y"], "data": np.array([T, Y]).T})
    places = [[0, 1], [1, 2], [2, 2], [1, -2], [2, -2], [2, 3]]
    for order, precision in (("binTrans", "f4"), ("binNormal", "f8")):
        write_modelica(f"arrays/modelica-{order}.mat", "1.1", order, {
            "name": ["Time", "R1.R", "R1.p.i", "minus", "R1.n.i", "der(m[1,2])"],
            "description": ["Time [s]", "", "Current [A|mA]", "", "", ""],
            "dataInfo": np.array([place + [0, -1] for place in places], "i4"),
            "data_1": np.array([[0, 4.5], [2, 4.5]], precision),
            "data_2": np.array([[0, 1, 5], [1, 2, 6], [1, 3, 7], [2, 4, 8]], precision)})


def write_numpy() -> None:
    kinds = [("t", ">f4"), ("tag", "U2"), ("y", "<f8"), ("pos", "i2", (2,)), ("in", [("v", "u1")])]
    rows = [(t, "ab", y, (at, -at), (at + 7,)) for at, (t, y) in enumerate(zip(T, Y))]
    np.save(FORMS / "records.npy", np.array(rows, np.dtype(kinds, align=True)))
    np.savez(FORMS / "vectors.npz", t=T, y=Y, Y=[1, 2])
    pair = np.array([[1, -2], [3, -4], [5, -6]])
    np.save(ARRAYS / "matrix.npy", pair)
    codes = [order + code for order in "<>" for code in ("i1", "i2", "i4", "i8", "f2", "f4", "f8")]
    np.savez_compressed(
        ARRAYS / "kinds.npz", **{code: np.array([1, -2, 100], code) for code in codes},
        by_rows=pair, by_columns=np.asfortranarray(pair), flags=[True, False, True],
        high=np.array([0, 1, 2**64 - 1], ">u8"), half=np.array([2**-24, 65504, np.inf], "f2"),
        when=np.array(["2024-02-01T12:00:00.25", "NaT", "1969-12-31"], "M8[ns]"),
        wait=np.array([1, -2, 3], "m8[m]"), Ts=0.25, z=[1j, 2, 3], title="simulated",
        cube=np.ones((3, 2, 2)), pickled=np.array([1, None, 3]))


def write_gzip() -> None:
    members = [gzip.compress(part.encode(), mtime=0) for part in (PLAIN[:9], "", PLAIN[9:])]
    (FORMS / "members.csv.gz").write_bytes(b"".join(members) + bytes(5))
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, {"t": T, "y": Y}, format="4")
    (FORMS / "version4.mat.gz").write_bytes(gzip.compress(buffer.getvalue(), mtime=0))


def write_workbooks() -> None:
    with xlsxwriter.Workbook(ARRAYS / "formulas.xlsx") as book:
        sheet = book.add_worksheet("Unsaved")
        sheet.write_row(0, 0, ["Simulated", "=TODAY()"])
        sheet.write_row(2, 0, ["t", "twice", "given", "left", "right"])
        for row in range(3):
            sheet.write_row(row + 3, 0, [row, f"=2*A{row + 4}"])
            sheet.write_formula(row + 3, 2, f"=3*A{row + 4}", None, 3 * row)
        sheet.write_array_formula("D4:E6", "{=A4:B6+1}")
        sheet.write_row(6, 0, ["Total", "=SUM(B4:B6)"])
        sheet = book.add_worksheet("Filled down")
        for row, cells in enumerate([["t", "y"], [0, 1], ["=A2+1", "=B2+1"], ["=A3+1", "=B3+1"]]):
            sheet.write_row(row, 0, cells)

    with xlsxwriter.Workbook(ARRAYS / "formats.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        columns = {"flow\r\nin_x0041_": (0, 1.5), "negative": ("[h]:mm:ss", -1.5)}
        for code in (r"hh:mm:ss\.000", "mm:ss,00", 34, 35, 55, 56, 75, 76, 78, 79, 80):
            columns[f"time {code}"] = (code, 0.25)
        for code in (34, 35, 55, 56, 71, 72, 73, 74, 77, 81):
            columns[f"date {code}"] = (code, 1.5)
        columns["money"] = ("Rs0.00", 1.5)
        for column, (name, (code, value)) in enumerate(columns.items()):
            sheet.write(0, column, name)
            sheet.write_column(1, column, [value, value], book.add_format({"num_format": code}))


if __name__ == "__main__":
    ARRAYS.mkdir(exist_ok=True)
    FORMS.mkdir(exist_ok=True)
    subprocess.run(["octave-cli", "--eval", OCTAVE_SCRIPT], cwd=FIXTURES, check=True)
    write_structs()
    write_objects()
    write_version_73()
    write_modelica_results()
    write_numpy()
    write_gzip()
    write_workbooks()
