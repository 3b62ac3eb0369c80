#!/usr/bin/env python3
"""Runs real jobs on local workers again and again under random faults, and checks each run against a calm one.

    dotnet build src/Coordinator -c Release
    scripts/soak.py --faults 100 --seed 1

It needs Linux with unshare, ip and nft, and runs in a network of its own, so several soaks can run side by side.
The seed decides the order of the faults and their victims. It cannot decide the instant at which each strikes.
"""

import argparse
import collections
import contextlib
import os
import pathlib
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

from soak_run import Command, Missed, Run, check

RESUME_LIMIT_SECONDS = 15
SPLINES = "y ~ ns(., df=4)"

Fault = Callable[[Run, int], None]

# Each job's simulated data, as covariates, rows and family, and then its command.
JOBS: dict[str, tuple[int, int, str, list[str]]] = {
    "gaussian": (400, 1000, "gaussian", ["cv", "--posterior", "full", "--repeats", "5"]),
    "screened": (500, 400, "gaussian", ["cv", "--posterior", "screened", "--repeats", "150"]),
    "logistic": (60, 600, "binomial", ["cv", "--family", "binomial", "--repeats", "50"]),
    "tall": (30, 200_000, "binomial", ["cv", "--family", "binomial", "--repeats", "60"]),
    "infer": (60, 600, "gaussian", ["infer", "--repeats", "300"]),
    "parts": (30, 40_000, "gaussian", ["cv", "--shared-data", "--repeats", "20"]),
    "rows": (30, 25_000, "binomial", ["cv", "--shared-data", "--family", "binomial", "--repeats", "60"]),
}
PARTS = 8

# Weights favour the faults that are over quickly.
FAULTS: dict[Fault, int] = {
    Run.kill_worker: 20, Run.kill_all_workers: 8, Run.freeze_workers: 3, Run.pause_worker: 4, Run.drain_worker: 12,
    Run.starve_worker: 15, Run.fill_disk: 25, Run.short_partition: 5, Run.long_partition: 4, Run.lock_journal: 7,
    Run.lock_journal_long: 1, Run.kill_coordinator: 10, Run.terminate_coordinator: 6, Run.freeze_coordinator: 2,
}
DEATHS = (Run.kill_worker, Run.kill_all_workers, Run.freeze_workers)


def can_strike(fault: Fault, job: str, run: Run) -> bool:
    """Only reading needs a worker's disk, and only it and the large fits need much memory."""
    reads = run.is_reading or job == "rows"
    return reads or fault not in (Run.fill_disk, Run.starve_worker) or (fault, job) == (Run.starve_worker, "gaussian")


def prepare(job: str, vgpencr: Command, scratch: pathlib.Path) -> Command:
    """Simulates the job's data and runs it calmly."""
    covariates, rows, family, (verb, *options) = JOBS[job]
    is_in_parts = "--shared-data" in options
    files = [scratch / job / f"part-{part}.csv" for part in range(PARTS)] if is_in_parts else [scratch / f"{job}.csv"]
    for seed, file in enumerate(files, start=1):
        sizes = ["--size", f"{covariates}", "--rows", f"{rows}", "--family", family, "--seed", f"{seed}"]
        subprocess.run([*vgpencr, "simulate", "additive", *sizes, "--out", file], check=True, capture_output=True)
    command: Command = [*vgpencr, verb, files[0].parent if is_in_parts else files[0], "--formula", SPLINES, *options]
    subprocess.run([*command, "--out", scratch / f"calm-{job}"], check=True, capture_output=True)
    return command


def inflict(run: Run, job: str, rng: random.Random, wanted: int) -> list[tuple[Fault, float]]:
    """Deals faults until the job ends or enough are survived, and returns each with the seconds until work resumed."""
    survived: list[tuple[Fault, float]] = []
    while len(survived) < wanted and run.coordinator.poll() is None:
        fault, victim = rng.choices(list(FAULTS), list(FAULTS.values()))[0], rng.randrange(2)
        with contextlib.suppress(Missed):
            if can_strike(fault, job, run):
                run.settle()
                start = time.monotonic()
                fault(run, victim)
                run.wait_for_work()
                survived.append((fault, time.monotonic() - start))
                print(f"{fault.__name__}: work resumed after {survived[-1][1]:.1f} s; {wanted - len(survived)} to go", flush=True)
    return survived


def soak(options: argparse.Namespace) -> None:
    rng, scratch = random.Random(options.seed), pathlib.Path(tempfile.mkdtemp(prefix="vgpencr-soak-"))
    vgpencr, worker = ([options.bin.resolve() / name] for name in ("vgpencr", "vgpencr-worker"))
    commands = {job: prepare(job, vgpencr, scratch) for job in options.jobs}
    seconds: dict[Fault, list[float]] = collections.defaultdict(list)
    faults_in, runs = collections.Counter(dict.fromkeys(commands, 0)), 0
    while faults_in.total() < options.faults:
        job, runs = min(commands, key=lambda each: faults_in[each]), runs + 1
        (folder := scratch / f"run-{runs}").mkdir()
        with contextlib.closing(Run(commands[job], [*worker, "--data-root", scratch], folder)) as run:
            for fault, taken in inflict(run, job, rng, options.faults - faults_in.total()):
                seconds[fault].append(taken)
                faults_in[job] += 1
            run.verify(scratch / f"calm-{job}")
        shutil.rmtree(run.out)
        print(f"run {runs} ({job}) has the calm run's bytes", flush=True)

    for fault, times in seconds.items():
        print(f"{fault.__name__:24}{len(times):4} times, at most {max(times):.1f} s until work resumed")
    print(f"Survived {options.faults} faults in {runs} runs, with no unit lost or counted twice: {dict(faults_in)}")
    longest = max(max(seconds[fault], default=0) for fault in DEATHS)
    check(longest <= options.resume_limit, f"work resumed only {longest:.1f} s after a worker's death; see {scratch}")
    subprocess.run(["umount", "--quiet", scratch / "full"], check=False, capture_output=True)
    shutil.rmtree(scratch)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--resume-limit", type=float, default=RESUME_LIMIT_SECONDS, help="seconds; raise it where soaks share cores")
    parser.add_argument("--bin", type=pathlib.Path, default=pathlib.Path(__file__).parent / "../src/Coordinator/bin/Release/net10.0")
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.isolated:
        user = [] if os.geteuid() == 0 else ["--map-root-user"]
        os.execvp("unshare", ["unshare", *user, "--net", "--mount", sys.executable, *sys.argv, "--isolated"])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    soak(options)


if __name__ == "__main__":
    main()
