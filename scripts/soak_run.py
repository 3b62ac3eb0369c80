"""One job on a coordinator and two workers, and the faults that soak.py deals to it."""

import contextlib
import filecmp
import json
import os
import pathlib
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

PATIENCE_SECONDS = 180
JOURNALS = ("reading.db", "run.db")
WORKER_PORT = 7401

Command = list[str | pathlib.Path]


class Missed(Exception):
    """The job got past the point where the fault could strike, so the fault does not count."""


def check(condition: bool, message: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {message}")


def query(journal: pathlib.Path, statement: str) -> list[Any]:
    if not journal.exists():
        return []
    with contextlib.closing(sqlite3.connect(f"file:{journal}?mode=rw", uri=True, timeout=PATIENCE_SECONDS)) as database:
        has_units = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'units'").fetchall()
        return database.execute(statement).fetchall() if has_units else []


class Program(subprocess.Popen[bytes]):
    def __init__(self, command: Command, log: pathlib.Path, variables: dict[str, str]) -> None:
        self.log_path = log
        with open(log, "w") as file:
            super().__init__(command, stdout=subprocess.DEVNULL, stderr=file, env=os.environ | variables)

    def logged(self, pattern: str) -> list[str]:
        return re.findall(pattern, self.log_path.read_text())


class Run:
    """It needs a network and mounts of its own. One worker always comes back on the same port."""

    def __init__(self, job: Command, worker: Command, folder: pathlib.Path) -> None:
        self.folder, self.out = folder, folder / "out"
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.job: Command = [*job, "--out", self.out, "--listen", f"127.0.0.1:{self.port}", "--slots", "0"]
        joining: Command = [*worker, "--join", f"127.0.0.1:{self.port}", "--slots", "1"]
        self.worker_commands: list[Command] = [joining, [*joining, "--listen", f"127.0.0.1:{WORKER_PORT}"]]
        self.started: list[Program] = []
        self.seen: list[Any] = []
        self.coordinator = self.start(self.job)
        self.workers = [self.start(command) for command in self.worker_commands]

    @property
    def is_reading(self) -> bool:
        return "--shared-data" in self.job and not (self.out / "run.db").exists()

    def start(self, command: Command, **variables: str) -> Program:
        self.started.append(Program(command, self.folder / f"{len(self.started)}.log", variables))
        return self.started[-1]

    def wait(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if self.coordinator.poll() is not None:
                raise Missed
            check(time.monotonic() < deadline, f"waited in vain for {what}; see {self.folder}")
            time.sleep(0.1)

    def address(self, worker: Program) -> str:
        return (worker.logged(r"Joined \S+ as (\S+)\.") or [""])[-1]

    def units(self) -> list[Any]:
        statement = "SELECT id, worker FROM units WHERE id >= 0 ORDER BY sequence"
        return [unit for name in JOURNALS for unit in query(self.out / name, statement)]

    def wait_for_work(self, worker: Program | None = None) -> None:
        """Waits for a new unit in the journals, and checks that no earlier one has gone or changed."""
        now = self.units()
        check(now[:len(self.seen)] == self.seen, f"the journal lost a unit; see {self.folder}")
        self.seen = now
        self.wait(lambda: any(worker is None or by == self.address(worker) for _, by in self.units()[len(now):]), "a unit")

    def settle(self) -> None:
        """While the data is read, a worker that came late may have nothing to do."""
        self.wait(lambda: all(self.coordinator.logged(re.escape(f"Worker {self.address(each)} joined")) for each in self.workers), "both")
        for worker in [] if self.is_reading else self.workers:
            self.wait_for_work(worker)

    def replace(self, index: int) -> None:
        self.workers[index].kill()
        self.workers[index].wait()
        self.workers[index] = self.start(self.worker_commands[index])

    @contextlib.contextmanager
    def until_logged(self, pattern: str) -> Iterator[None]:
        before = len(self.coordinator.logged(pattern))
        yield
        self.wait(lambda: len(self.coordinator.logged(pattern)) > before, pattern)

    def restart_coordinator(self, sent: signal.Signals, exit_code: int) -> None:
        self.coordinator.send_signal(sent)
        ended = self.coordinator.wait()
        self.coordinator = self.start(self.job)
        if ended == 0 or any(self.out.glob("*.csv")):
            raise Missed
        check(ended == exit_code, f"the coordinator exited {ended}; see {self.folder}")

    def pause(self, program: Program, seconds: float) -> None:
        program.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        program.send_signal(signal.SIGCONT)

    @contextlib.contextmanager
    def cut_off(self) -> Iterator[None]:
        """Drops every packet to or from the coordinator."""
        rules = f"type filter hook input priority 0; tcp dport {self.port} drop; tcp sport {self.port} drop;"
        subprocess.run(["nft", f"table inet soak {{ chain cut {{ {rules} }}; }}"], check=True)
        try:
            yield
        finally:
            subprocess.run(["nft", "delete table inet soak"], check=True)

    def hold_cursor(self, seconds: float) -> None:
        was_reading = self.is_reading
        with contextlib.closing(sqlite3.connect(self.out / JOURNALS[not was_reading], timeout=PATIENCE_SECONDS)) as database:
            before = len(self.coordinator.logged("has locked"))
            database.execute("BEGIN")
            database.execute("SELECT count(*) FROM units").fetchall()
            self.wait(lambda: len(self.coordinator.logged("has locked")) > before or self.is_reading != was_reading, "a warning")
            if len(self.coordinator.logged("has locked")) == before:
                raise Missed
            time.sleep(seconds)

    def stand_in(self, index: int, complaint: str, **variables: str) -> None:
        """Leaves the job to a crippled worker until it has complained, and then brings both others back."""
        was_reading = self.is_reading
        for worker in self.workers:
            worker.kill()
            worker.wait()
        crippled = self.start(self.worker_commands[0], **variables)
        try:
            self.wait(lambda: crippled.logged(complaint) or crippled.poll() is not None or self.is_reading != was_reading, complaint)
        finally:
            for each in (index, 1 - index):
                self.replace(each)
        if not crippled.logged(complaint):
            crippled.kill()
            raise Missed

    # The faults. Each returns when the cluster has had its chance to notice.

    def kill_worker(self, index: int) -> None:
        with self.until_logged(re.escape(f"Lost worker {self.address(self.workers[index])}:")):
            self.replace(index)

    def kill_all_workers(self, _: int) -> None:
        for index in range(len(self.workers)):
            self.replace(index)
        self.wait(lambda: any(worker.logged("Working with") for worker in self.workers), "a new worker")

    def freeze_workers(self, _: int) -> None:
        # Both, since a survivor would finish the job before the silence is noticed.
        try:
            with self.until_logged("Lost worker"):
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

    def starve_worker(self, index: int) -> None:
        self.stand_in(index, "ran out", DOTNET_GCHeapHardLimit="0x3000000")

    def fill_disk(self, index: int) -> None:
        full = self.folder.parent / "full"
        if not full.exists():
            full.mkdir()
            subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64k", "full", full], check=True)
        self.stand_in(index, "No space left", TMPDIR=str(full))

    def short_partition(self, _: int) -> None:
        with self.cut_off():
            time.sleep(3)

    def long_partition(self, _: int) -> None:
        with self.cut_off(), self.until_logged("Lost worker"):
            pass

    def lock_journal(self, _: int) -> None:
        self.hold_cursor(seconds=0)

    def lock_journal_long(self, _: int) -> None:
        self.hold_cursor(seconds=31)

    def kill_coordinator(self, _: int) -> None:
        self.restart_coordinator(signal.SIGKILL, -signal.SIGKILL)

    def terminate_coordinator(self, _: int) -> None:
        self.restart_coordinator(signal.SIGTERM, 143)

    def freeze_coordinator(self, _: int) -> None:
        self.pause(self.coordinator, seconds=10)

    def verify(self, calm: pathlib.Path) -> None:
        check(self.coordinator.wait(10 * PATIENCE_SECONDS) == 0, f"the coordinator exited {self.coordinator.returncode}; see {self.folder}")
        fixed = sorted(file.name for file in [*calm.glob("*.csv"), *calm.glob("model.json")] if file.name != "timings.csv")
        check(len(fixed) > 1 and filecmp.cmpfiles(calm, self.out, fixed, shallow=False)[0] == fixed, f"results differ; see {self.folder}")
        results = "SELECT id, result FROM units ORDER BY id"
        for name in (name for name in JOURNALS if (calm / name).exists()):
            check(query(self.out / name, results) == query(calm / name, results), f"{name} differs; see {self.folder}")
        summary = json.loads((self.out / "summary.json").read_text())
        units = summary["units"]
        predictions = (self.out / "timings.csv").read_text().count("\npredictions,")
        expected = len(query(calm / "run.db", results)) + predictions
        check(units["computed"] + units["resumed"] == units["total"] == expected, f"units miscounted: {units}")
        check(sum(worker["units"] for worker in summary["workers"]) == units["computed"], f"workers miscounted; see {self.folder}")

    def close(self) -> None:
        for program in self.started:
            program.kill()
            program.wait()
