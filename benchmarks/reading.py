"""Processor time and peak memory of reading large tables: python -m benchmarks.reading

Each table is read in a fresh process. Memory includes the libraries; time does not.
"""

import io
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from core.reading import Source, Unreadable, read

SIZES = (100_000, 1_000_000)


def tables(size: int) -> dict[str, bytes]:
    rng = np.random.default_rng(0)
    failed = rng.random(size) < 0.4
    status = np.where(failed, "failed", "censored")
    units = pd.DataFrame(
        {
            "time": (1 + 20_000 * rng.weibull(1.5, size)).round(4),
            "status": status,
            "cause": np.where(failed, rng.choice(["seal", "bearing", "shaft"], size), ""),
            "group": rng.choice(["North", "South"], size),
        }
    )
    days = pd.date_range("2015-01-01", periods=4000).strftime("%d/%m/%Y").to_numpy()
    start = rng.integers(0, 2000, size)
    dates = {"start": days[start], "end": days[start + rng.integers(1, 2000, size)]}
    clean = units.to_csv(index=False)
    texts = {
        "time, status, cause, group": clean,
        "semicolons, decimal commas": clean.replace(",", ";").replace(".", ","),
        "one uneven row": clean.rsplit(",", 1)[0],
        "dates": pd.DataFrame(dates | {"status": status}).to_csv(index=False),
        "past the row limit": "time\n" + "5\n" * 20_000_000,
    }
    return {name: text.encode() for name, text in texts.items()}


def workbook(table: bytes) -> bytes:
    """As Excel writes it, with shared strings. openpyxl would take minutes over the rows."""
    frame = pd.read_csv(io.BytesIO(table), keep_default_na=False)
    texts = list(dict.fromkeys([*frame.columns, *frame.iloc[:, 1:].to_numpy().ravel()]))
    shared = {text: f' t="s"><v>{index}' for index, text in enumerate(texts)}
    rows = []
    for number, row in enumerate([tuple(frame.columns), *frame.itertuples(index=False)], start=1):
        cells = (
            f'<c r="{letter}{number}"{shared.get(value) or f"><v>{value}"}</v></c>'
            for letter, value in zip("ABCD", row, strict=True)
            if value != ""
        )
        rows.append(f'<row r="{number}">{"".join(cells)}</row>')
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    strings = "".join(f"<si><t>{text}</t></si>" for text in texts)
    data = "".join(rows)
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet {space}><sheetData>{data}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst {space}>{strings}</sst>",
    }
    frame.head(1).to_excel(empty := io.BytesIO(), index=False)
    with (
        zipfile.ZipFile(empty) as source,
        zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in {*source.namelist(), *parts}:
            copy.writestr(name, parts.get(name) or source.read(name))
    return content.getvalue()


def measure(path: str) -> None:
    source = Source.from_path(path)
    began = time.process_time()
    try:
        outcome = f"{read(source).sample.units:,} units"
    except Unreadable:
        outcome = "refused"
    print(f"{time.process_time() - began:6.2f} s {_peak_memory():>8}  {outcome}")


def _peak_memory() -> str:
    """From Linux, where getrusage would count the parent's memory too."""
    status = Path("/proc/self/status")
    if not status.exists():
        return ""
    return f"{int(status.read_text().split('VmHWM:')[1].split()[0]) / 1024:.0f} MB"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"

        def report(name: str) -> None:
            print(f"{name:<28}{path.stat().st_size / 2**20:5.1f} MB", end="", flush=True)
            subprocess.run([sys.executable, "-m", "benchmarks.reading", path], check=True)

        for size in SIZES:
            contents = tables(size)
            contents["workbook"] = workbook(next(iter(contents.values())))
            for name, content in contents.items():
                path.write_bytes(content)
                report(name)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
