#!/usr/bin/env python3
"""Runs a real job on local workers again and again under random faults, and checks each run against a calm one.

    dotnet build src/Coordinator -c Release
    scripts/soak.py --faults 100 --seed 1

The seed decides the faults and their victims. It cannot decide the instant at which each strikes.
"""

import argparse
import collections
import contextlib
import filecmp
import json
import pathlib
import random
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

FIXED_FILES = ["cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json"]
PATIENCE_SECONDS = 120
RESUME_LIMIT_SECONDS = 15

Command = list[str | pathlib.Path]
Fault = Callable[["Run", int], None]


class JobEnded(Exception):
    """The job finished before the fault had played out, so the fault does not count."""


def check(condition: bool, message: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {message}")


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def journal(out: pathlib.Path, query: str) -> list[Any]:
    with contextlib.closing(sqlite3.connect(out / "run.db", timeout=60)) as database:
        return database.execute(query).fetchall()


class Program(subprocess.Popen[bytes]):
    def __init__(self, command: Command, log: pathlib.Path) -> None:
        self.log_path = log
        with open(log, "w") as file:
            super().__init__(command, stdout=subprocess.DEVNULL, stderr=file)

    def logged(self, pattern: str) -> list[str]:
        return re.findall(pattern, self.log_path.read_text())


class Run:
    """One job from start to end, on a coordinator and two workers. One worker always comes back on the same port."""

    def __init__(self, cv: Command, worker: Command, folder: pathlib.Path) -> None:
        self.folder, self.out = folder, folder / "out"
        address = free_address()
        self.cv: Command = [*cv, "--out", self.out, "--listen", address, "--slots", "0"]
        joining: Command = [*worker, "--join", address, "--slots", "1"]
        self.worker_commands: list[Command] = [joining, [*joining, "--listen", free_address()]]
        self.started: list[Program] = []
        self.rows: list[Any] = []
        self.coordinator = self.start(self.cv)
        self.workers = [self.start(command) for command in self.worker_commands]

    def start(self, command: Command) -> Program:
        self.started.append(Program(command, self.folder / f"{len(self.started)}.log"))
        return self.started[-1]

    def wait(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if self.coordinator.poll() is not None:
                raise JobEnded
            check(time.monotonic() < deadline, f"waited in vain for {what}; see {self.folder}")
            time.sleep(0.1)

    def address(self, worker: Program) -> str:
        return (worker.logged(r"Joined \S+ as (\S+)\.") or [""])[-1]

    def wait_for_work(self, worker: Program | None = None) -> None:
        """Waits for a new unit in the journal, and checks that no earlier one has gone or changed."""
        def read() -> list[Any]:
            return journal(self.out, "SELECT id, worker FROM units ORDER BY sequence")

        now = read()
        check(now[:len(self.rows)] == self.rows, f"the journal lost a unit; see {self.folder}")
        self.rows = now
        self.wait(lambda: any(worker is None or by == self.address(worker) for _, by in read()[len(now):]), "a unit")

    def settle(self) -> None:
        self.wait(lambda: self.coordinator.logged("joined"), "a worker")
        for worker in self.workers:
            self.wait_for_work(worker)

    def replace(self, index: int) -> None:
        self.workers[index].wait()
        self.workers[index] = self.start(self.worker_commands[index])

    @contextlib.contextmanager
    def until_reassigned(self, index: int) -> Iterator[Program]:
        loss = f"Lost worker {re.escape(self.address(self.workers[index]))}:"
        before = len(self.coordinator.logged(loss))
        yield self.workers[index]
        self.wait(lambda: len(self.coordinator.logged(loss)) > before, "the loss of a worker")

    def restart_coordinator(self, sent: signal.Signals, exit_code: int) -> None:
        self.coordinator.send_signal(sent)
        if self.coordinator.wait() == 0 or (self.out / "cv_curve.csv").exists():
            self.coordinator = self.start(self.cv)
            raise JobEnded
        check(self.coordinator.returncode == exit_code, f"the coordinator exited {self.coordinator.returncode}; see {self.folder}")
        self.coordinator = self.start(self.cv)

    # The faults. Each returns when the cluster has had its chance to notice.

    def kill_worker(self, index: int) -> None:
        with self.until_reassigned(index) as worker:
            worker.kill()
        self.replace(index)

    def kill_all_workers(self, _: int) -> None:
        for index, worker in enumerate(self.workers):
            worker.kill()
            self.replace(index)
        self.wait_for_work(self.workers[0])

    def freeze_workers(self, index: int) -> None:
        # Both, since a survivor would finish the job before the silence is noticed.
        try:
            with self.until_reassigned(index):
                for worker in self.workers:
                    worker.send_signal(signal.SIGSTOP)
        finally:
            for worker in self.workers:
                worker.send_signal(signal.SIGCONT)

    def pause_worker(self, index: int) -> None:
        self.pause(self.workers[index], seconds=3)

    def drain_worker(self, index: int) -> None:
        self.workers[index].terminate()
        check(self.workers[index].wait(PATIENCE_SECONDS) in (0, 143), f"a drained worker failed; see {self.folder}")
        self.replace(index)

    def kill_coordinator(self, _: int) -> None:
        self.restart_coordinator(signal.SIGKILL, -signal.SIGKILL)

    def terminate_coordinator(self, _: int) -> None:
        self.restart_coordinator(signal.SIGTERM, 143)

    def freeze_coordinator(self, _: int) -> None:
        self.pause(self.coordinator, seconds=10)

    def pause(self, program: Program, seconds: float) -> None:
        program.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        program.send_signal(signal.SIGCONT)

    def verify(self, calm: pathlib.Path) -> None:
        check(self.coordinator.wait() == 0, f"the coordinator exited {self.coordinator.returncode}; see {self.folder}")
        check(filecmp.cmpfiles(calm, self.out, FIXED_FILES, shallow=False)[0] == FIXED_FILES, f"results differ; see {self.folder}")
        results = "SELECT id, result FROM units ORDER BY id"
        check(journal(self.out, results) == journal(calm, results), f"the journals differ; see {self.folder}")
        summary = json.loads((self.out / "summary.json").read_text())
        units = summary["units"]
        check(units["computed"] + units["resumed"] == units["total"] == len(journal(calm, results)), f"units miscounted: {units}")
        check(sum(worker["units"] for worker in summary["workers"]) == units["computed"], f"workers miscounted; see {self.folder}")

    def close(self) -> None:
        for program in self.started:
            program.kill()
            program.wait()


# Weights favour the faults that are over quickly.
FAULTS: dict[Fault, int] = {
    Run.kill_worker: 5, Run.kill_all_workers: 3, Run.freeze_workers: 2, Run.pause_worker: 1, Run.drain_worker: 3,
    Run.kill_coordinator: 3, Run.terminate_coordinator: 2, Run.freeze_coordinator: 1,
}
DEATHS = (Run.kill_worker, Run.kill_all_workers, Run.freeze_workers)


def inflict(run: Run, plan: collections.deque[tuple[Fault, int]], seconds_to_resume: dict[Fault, list[float]]) -> None:
    """Takes faults off the plan as they are survived, until the plan or the job ends."""
    with contextlib.suppress(JobEnded):
        while plan:
            fault, victim = plan[0]
            run.settle()
            start = time.monotonic()
            fault(run, victim)
            run.wait_for_work()
            seconds_to_resume[fault].append(time.monotonic() - start)
            plan.popleft()
            print(f"{fault.__name__}: work resumed after {seconds_to_resume[fault][-1]:.1f} s; {len(plan)} to go", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--bin", type=pathlib.Path, default=pathlib.Path(__file__).parent / "../src/Coordinator/bin/Release/net10.0")
    options = parser.parse_args()
    rng = random.Random(options.seed)
    plan = collections.deque((fault, rng.randrange(2)) for fault in rng.choices(list(FAULTS), list(FAULTS.values()), k=options.faults))

    scratch = pathlib.Path(tempfile.mkdtemp(prefix="vgpencr-soak-"))
    vgpencr, worker = (["dotnet", options.bin / f"{name}.dll"] for name in ("vgpencr", "vgpencr-worker"))
    cv: Command = [*vgpencr, "cv", scratch / "data.csv", "--formula", "y ~ ns(., df=4)", "--repeats", "500"]
    subprocess.run([*vgpencr, "simulate", "additive", "--size", "60", "--rows", "600", "--out", scratch / "data.csv"], check=True)
    subprocess.run([*cv, "--out", scratch / "calm", "--quiet"], check=True, stdout=subprocess.DEVNULL)

    seconds_to_resume: dict[Fault, list[float]] = collections.defaultdict(list)
    jobs = 0
    while plan:
        jobs += 1
        (folder := scratch / f"job-{jobs}").mkdir()
        with contextlib.closing(Run(cv, worker, folder)) as run:
            inflict(run, plan, seconds_to_resume)
            run.verify(scratch / "calm")
        print(f"job {jobs} has the calm run's bytes", flush=True)

    for fault, seconds in seconds_to_resume.items():
        print(f"{fault.__name__:24}{len(seconds):4} times, at most {max(seconds):.1f} s until work resumed")
    longest = max((max(seconds_to_resume[fault], default=0) for fault in DEATHS))
    check(longest <= RESUME_LIMIT_SECONDS, f"work resumed only {longest:.1f} s after a worker's death; see {scratch}")
    print(f"Survived {options.faults} faults in {jobs} jobs, with no unit lost or counted twice.")
    shutil.rmtree(scratch)


if __name__ == "__main__":
    main()
