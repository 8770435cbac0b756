"""Runs every contestant of the benchmark in interleaved rounds, and reports the median round of each."""

import argparse
import contextlib
import json
import os
import resource
import shlex
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import report

VM = Path(__file__).resolve().parents[2] / "scripts/vm"

# Without these, glibc maps and unmaps each large buffer, and page faults swamp the large sizes.
RAISED_MALLOC = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}

# For each contestant: its program, and what it adds to the environment.
CONTESTANTS = {
    "binderpp": ("binderpp", {}),
    "binderpp, no spinning": ("binderpp", {"BINDERPP_SPIN_US": "0"}),
    "bare shared memory": ("memory", {}),
    "Unix socket": ("socket", {}),
    "iceoryx, polling": ("iceoryx", {}),
    "iceoryx, blocking": ("iceoryx", {"ICEORYX_BLOCKS": "1"}),
    "Cap'n Proto": ("capnp", {}),
    "gRPC": ("grpc", {}),
    "sd-bus": ("sdbus", {}),
}
ALL = list(CONTESTANTS)
PAIR = ["binderpp", "Unix socket"]

# For each kind of work: the harness's arguments, and who takes part.
WORK = {
    "cache line": ("--operation line", ["bare shared memory"]),
    "64 B": ("--size 64", ALL),
    "4 KiB": ("--size 4096", ALL),
    "64 KiB": ("--size 65536", ALL),
    "512 KiB": ("--size 524288", ALL),
    "64 KiB, default malloc": ("--size 65536", ALL),
    "512 KiB, default malloc": ("--size 524288", ALL),
    "one call a millisecond": ("--pace 1000 --milliseconds 5000", PAIR),
    "both on one core": ("--one-core", PAIR),
    "8 clients": ("--clients 8 --milliseconds 500", PAIR),
    "beside two busy loops": ("--busy-loops 2 --milliseconds 500", PAIR),
    "oneway": ("--operation oneway", PAIR),
    "a new object": ("--operation object", ["binderpp"]),
    "a descriptor": ("--operation descriptor", ["binderpp"]),
    "beside 1,000 idle clients": ("--idle-clients 1000", ["binderpp"]),
}


def measure(command: list[str], environment: dict[str, str] | None = None) -> Any:
    """Runs a program whose last line is a JSON object."""
    output = subprocess.run(command, env=os.environ | (environment or {}), stdout=subprocess.PIPE, check=True,
                            text=True, timeout=900).stdout
    return json.loads(output.splitlines()[-1])


def run_round(build: Path, work: str, contestant: str) -> report.Figures:
    program, environment = CONTESTANTS[contestant]
    malloc = {} if "default malloc" in work else RAISED_MALLOC
    return measure([str(build / f"bin/bench-{program}"), *WORK[work][0].split()], environment | malloc)


@contextlib.contextmanager
def iceoryx_daemon() -> Iterator[None]:
    with subprocess.Popen(["iox-roudi"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as daemon:
        try:
            if not any("ready for clients" in line for line in daemon.stdout or []):
                sys.exit("iox-roudi did not start: is another one running?")
            yield
        finally:
            daemon.terminate()
            # The harness kills its processes, and iceoryx leaves a socket and a lock for each, whatever TMPDIR says.
            for leftover in Path("/tmp").glob("binderpp-bench-iceoryx-*"):
                leftover.unlink(missing_ok=True)


def compile_seconds(build: Path, target: str) -> float:
    """The CPU time to compile the sources of a target, with the build's own commands."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if f"/{target}.dir/" in entry["command"]:
            words = shlex.split(entry["command"])
            words[words.index("-o") + 1] = os.devnull
            subprocess.run(words, cwd=entry["directory"], check=True)
    return round(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, 2)


def count_instructions(program: Path, driver: str, prepare: str = "true") -> dict[str, report.Figures]:
    return measure([str(VM), "--count-instructions", "--driver", driver, "--with", str(program), "--",
                    "sh", "-c", f"{prepare} && {program.name}"])


def run_once_each(build: Path) -> report.Results:
    """What needs no rounds, or makes its own."""
    return {
        "Java": measure([str(build / "bin/binderctl"), "run", "--", str(build / "bin/java-bench")]),
        "drivers": count_instructions(build / "bin/driver-bench", "binderpp", "insmod /vm/upstream.ko devices=binder"),
        "on our driver": count_instructions(build / "bin/bench-kernel-transport", "binderpp"),
        "on Android's driver": count_instructions(build / "bin/bench-kernel-transport", "upstream"),
        "idle": {"binderpp": measure([str(build / "bin/bench-binderpp"), "--measure-idle"])},
        "marshalling": {"binderpp": measure([str(build / "bin/bench-marshalling")])},
        "compiling a client": {
            "binderpp": {"client_s": compile_seconds(build, "small-client-binderpp"),
                         "precompiled_s": compile_seconds(build, "small-client-precompiled")},
            "gRPC": {"client_s": compile_seconds(build, "small-client-grpc"),
                     "stubs_s": compile_seconds(build, "bench_grpc_api")},
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder, which also gets results.json and latency.svg")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)

    rounds: dict[str, dict[str, list[report.Figures]]] = {work: {who: [] for who in WORK[work][1]} for work in WORK}
    with iceoryx_daemon():
        for number in range(arguments.rounds):
            print(f"round {number + 1} of {arguments.rounds}", file=sys.stderr)
            for work, contestants in rounds.items():
                # A round inherits the scheduler's state from the one before, so nobody may always go first.
                for contestant in reversed(contestants) if number % 2 else contestants:
                    contestants[contestant].append(run_round(build, work, contestant))
    results = {work: {who: {name: statistics.median(each[name] for each in figures) for name in figures[0]}
                      for who, figures in contestants.items()}
               for work, contestants in rounds.items()} | run_once_each(build)

    (build / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    report.draw_chart(results, build / "latency.svg")
    print(report.tables(results))


if __name__ == "__main__":
    main()
