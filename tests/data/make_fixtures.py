"""Writes the files under fixtures/. All their numbers are simulated. Needs SciPy and openpyxl."""

import datetime
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io

FIXTURES = Path(__file__).parent / "fixtures"
# Every file in forms/ holds these as the columns t and y.
T = [0.0, 0.5, 1.0]
Y = [-1.25, 1234.5, 0.003]

PLAIN = "t,y\n0,-1.25\n0.5,1234.5\n1,0.003\n"
EUROPEAN = "t;y;Prüfung\n0;-1,25;früh\n0,5;1.234,5;spät\n1;0,003;\n"
TEXT_FORMS = {
    "plain.csv": PLAIN.encode(),
    "marked-crlf.csv": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old-mac.csv": PLAIN.replace("\n", "\r").encode(),
    "utf16-tabs.txt": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf16-unmarked.csv": PLAIN.encode("utf-16-be"),
    "utf32.csv": PLAIN.encode("utf-32"),
    "european-cp1252.csv": EUROPEAN.encode("cp1252"),
    "excel-hint.csv": ("sep=;\n" + EUROPEAN).encode(),
    "quoted.csv": b'"t","y","note"\n"0","-1.25","a, ""b"""\n"0.5","1,234.5","c\nd"\n1,3e-3,\n',
    "index-column.csv": b",t,y\n0,0,-1.25\n1,0.5,1234.5\n2,1,0.003\n",
    "r-row-names.txt": b'"t" "y"\n"1" 0 -1.25\n"2" 0.5 1234.5\n"3" 1 0.003\n',
    "trailing-separators.csv": b" T , Y ,\n0,-1.25,\n\n0.5,1234.5,\n1,0.003,\n,,\n,,\n",
    "commented.dat": b"# simulated\n# t y\n0 -1.25\n# pause\n0.5 1234.5 # peak\n1 0.003\n",
    "fortran.dat": (
        b"Simulated run\n3 Observations\n\nData:  t   y\n"
        b"  0.0D+00  -1.25D+00\n  5.0D-01   1.2345D+03\n  1.0D+00   3.0D-03\n"
    ),
    "oscilloscope.csv": (
        b"Model,simulated\nInterval,0.5\nPoints,3\n\nt,y\nsecond,Volt\n"
        b"+0.0E+00,-1.25E+00\n+500.0E-03,+1.2345E+03\n+1.0E+00,+3.0E-03\n"
    ),
    "labview.lvm": (
        b"LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\t\n"
        b"Channels\t2\t\t\nSamples\t3\t3\t\n***End_of_Header***\t\t\t\nX_Value\tt\ty\tComment\n"
        b"\t0,000\t-1,250\tstart\n\t0,500\t1234,500\n\t1,000\t0,003\n"
    ),
}


def element(kind: int, data: bytes) -> bytes:
    return struct.pack("<II", kind, len(data)) + data + b"\0" * (-len(data) % 8)


def write_mat_files() -> None:
    vectors = {"t": np.array(T), "y": np.array(Y)[:, None]}
    scipy.io.savemat(FIXTURES / "forms/vectors.mat", vectors)
    scipy.io.savemat(FIXTURES / "forms/version4.mat", vectors, format="4")
    extras = {"rate": 2.0, "title": "simulated", "gains": np.ones(2), "z": np.array(T) * 1j}
    scipy.io.savemat(FIXTURES / "forms/workspace.mat", vectors | extras, do_compression=True)
    scipy.io.savemat(FIXTURES / "forms/struct.mat", {"log": vectors}, do_compression=True)
    matrices = {"tall": np.array([T, Y]).T, "counts": np.arange(10, dtype="int16").reshape(2, 5)}
    scipy.io.savemat(FIXTURES / "matrices.mat", matrices)

    # SciPy cannot write an object, so this is the outline of one as MATLAB stores it.
    flags = element(6, struct.pack("<II", 17, 0))
    names = b"".join(element(1, name) for name in (b"results", b"MCOS", b"table"))
    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    (FIXTURES / "table-object.mat").write_bytes(header + element(14, flags + names))


def write_workbooks() -> None:
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Simulated data", 2024])
    sheet = book.create_sheet("Run")
    for row in (["Simulated run"], [], [None, "t", "y", "note"], [None, "s", "V"]):
        sheet.append(row)
    for row in ([None, T[0], Y[0], "a\nb"], [None, T[1], "1234.5"], [None, T[2], Y[2]]):
        sheet.append(row)
    book.save(FIXTURES / "forms/report.xlsx")

    book = openpyxl.Workbook()
    book.active.append(["when", "clock", "ratio", "formula"])
    noon = datetime.datetime(2024, 2, 1, 12, 0, 0, 250000)
    book.active.append([noon, datetime.time(1, 2, 3), 1.234, "=1+1"])
    book.active.append([datetime.date(1999, 12, 31), datetime.time(23, 0), 7, "#DIV/0!"])
    book.save(FIXTURES / "kinds.xlsx")
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.save(FIXTURES / "kinds-1904.xlsx")

    # The directory claims a sheet of 3 GiB.
    with zipfile.ZipFile(FIXTURES / "kinds.xlsx") as source:
        with zipfile.ZipFile(FIXTURES / "oversized.xlsx", "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                target.writestr(name, source.read(name))
            target.getinfo("xl/worksheets/sheet1.xml").file_size = 3 << 30


if __name__ == "__main__":
    for file_name, content in TEXT_FORMS.items():
        (FIXTURES / "forms" / file_name).write_bytes(content)
    write_mat_files()
    write_workbooks()
