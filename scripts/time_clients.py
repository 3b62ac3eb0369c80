#!/usr/bin/env python3
"""Times the archive and both packages on the README's example and on a million rows, for docs/reference/performance.md.

    scripts/archives.py linux-x64
    scripts/time_clients.py artifacts/archives/vgpencr-*-linux-x64.tar.gz

It runs the packages of this checkout, and so needs what they need. Each call is the first of a new session, with the package
loaded and the data in memory.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SPLINES = "y ~ ns(., df=4)"

PYTHON = """
import sys, time, pandas, vgpencr
data, start = pandas.read_csv(sys.argv[1]), time.perf_counter()
fit = vgpencr.cv(sys.argv[2], data, repeats=int(sys.argv[3]))
middle = time.perf_counter()
fit.predict(data)
print(middle - start, time.perf_counter() - middle)
"""

R = """
library(vgpencr)
given <- commandArgs(TRUE)
data <- read.csv(given[1], colClasses = "numeric")
cv <- system.time(fit <- cv_vgpencr(as.formula(given[2]), data, repeats = as.integer(given[3])))
cat(cv[["elapsed"]], system.time(predict(fit, data))[["elapsed"]])
"""


def run(*command: str | Path) -> str:
    finished = subprocess.run(command, capture_output=True, text=True)
    if finished.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{finished.stderr}")
    return finished.stdout


def seconds_of(*command: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def compare(title: str, program: Path, data: Path, formula: str, repeats: int, runs: int) -> None:
    def command() -> list[float]:
        with tempfile.TemporaryDirectory() as out:
            return [
                seconds_of(program, "cv", data, "--formula", formula, "--repeats", str(repeats), "--out", out),
                seconds_of(program, "predict", Path(out) / "model.json", data)]

    def client(*interpreter: str) -> Callable[[], list[float]]:
        return lambda: [float(word) for word in run(*interpreter, data, formula, str(repeats)).split()]

    ways = [command, client("Rscript", "-e", R), client(sys.executable, "-c", PYTHON)]
    # In turns, so that a change in the machine's load falls on all three.
    rounds = [[way() for way in ways] for _ in range(runs)]
    for step, name in enumerate(["cv", "predict"]):
        medians = [statistics.median(seconds[way][step] for seconds in rounds) for way in range(len(ways))]
        print(f"| {title}, `{name}` | {' | '.join(f'{median:.2f} s' for median in medians)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("archive", type=Path)
    archive = parser.parse_args().archive
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        run("tar", "-xf", archive, "-C", scratch)
        program, rows = next(scratch.glob("*/vgpencr")), scratch / "rows.csv"
        run("R", "CMD", "INSTALL", f"--library={scratch}", ROOT / "clients" / "r")
        run(program, "simulate", "additive", "--size", "10", "--rows", "1000000", "--out", rows)
        os.environ.update(VGPENCR_PROGRAM=str(program), R_LIBS=folder, PYTHONPATH=str(ROOT / "clients" / "python" / "src"))

        print("| | the command | from R | from Python |\n|---|---|---|---|")
        compare("The README's example", program, ROOT / "examples" / "additive.csv", SPLINES, repeats=5, runs=9)
        compare("1,000,000 rows of 10 covariates", program, rows, SPLINES, repeats=1, runs=3)


if __name__ == "__main__":
    main()
