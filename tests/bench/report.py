"""Turns the benchmark's results into Markdown tables and a chart, and holds them against the targets."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Figures = dict[str, float]
Results = dict[str, dict[str, Figures]]  # By kind of work, then by contestant.

SIZES = ["64 B", "4 KiB", "64 KiB", "512 KiB"]
GUEST_SIZES = ["0 B", "4 KiB", "64 KiB"]
DRIVERS = ["on our driver", "on Android's driver"]
LOADS = ["one call a millisecond", "both on one core", "8 clients", "beside two busy loops"]


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(head: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows])


def grid(results: Results, works: list[str]) -> str:
    def cell(figures: Figures) -> str:
        return " / ".join(number(figures[name]) for name in ("median_us", "p99_us", "cpu_us") if name in figures)

    contestants = dict.fromkeys(who for work in works for who in results[work])
    return table(["median / p99 / CPU, µs", *works],
                 ([who, *(cell(results[work].get(who, {})) for work in works)] for who in contestants))


def instructions(results: Results, work: str) -> str:
    return table([f"instructions, {work}", *GUEST_SIZES],
                 ([who, *(number(counts[size]) for size in GUEST_SIZES)] for who, counts in results[work].items()))


def compiling(results: Results) -> str:
    ours, grpc = (results["compiling a client"][who] for who in ("binderpp", "gRPC"))
    rows = {"binderpp, header-only": ours["client_s"], "`binderpp::precompiled`": ours["precompiled_s"],
            "gRPC": grpc["client_s"], "gRPC's generated stubs, once": grpc["stubs_s"]}
    return table(["a small client at `-O2`", "CPU, s"], ([what, number(seconds)] for what, seconds in rows.items()))


def targets(results: Results) -> Iterator[tuple[str, float, str, float]]:
    """Each target: what is measured, its value, and the bound that it must keep."""
    def ours(work: str, name: str = "median_us") -> float:
        return results[work]["binderpp"][name]

    def speed(work: str, other: str, name: str = "median_us") -> float:
        return results[work][other][name] / ours(work, name)

    socket = results["64 B"]["Unix socket"]["median_us"]
    grpc = results["compiling a client"]["gRPC"]
    yield "64 B: times the socket's speed", speed("64 B", "Unix socket"), ">=", 20
    yield ("64 B: times the best of gRPC, Cap'n Proto and sd-bus",
           min(speed("64 B", other) for other in ("gRPC", "Cap'n Proto", "sd-bus")), ">=", 40)
    for size in SIZES[:3]:
        yield f"{size}: times polling iceoryx's speed", speed(size, "iceoryx, polling"), ">=", 1
    yield "64 KiB: times the socket's speed", speed("64 KiB", "Unix socket"), ">=", 3
    yield "512 KiB: share of the socket's time", 1 / speed("512 KiB", "Unix socket"), "<=", 0.7
    for load in LOADS:
        yield f"{load}: median, share of the socket's", 1 / speed(load, "Unix socket"), "<=", 1
        yield f"{load}: p99, share of the socket's", 1 / speed(load, "Unix socket", "p99_us"), "<=", 1
    yield "one call a millisecond: CPU, times the socket's", 1 / speed(LOADS[0], "Unix socket", "cpu_us"), "<=", 1.5
    yield "an idle server: µs of CPU a second", ours("idle", "idle_cpu_us_per_s"), "<=", 0
    yield "oneway: times the socket's calls a second", 1 / speed("oneway", "Unix socket", "calls_per_s"), ">=", 10
    for work in ("a new object", "a descriptor"):
        yield f"{work}: times the socket's plain round trip", ours(work) / socket, "<=", 2
    crowd = "beside 1,000 idle clients"
    yield f"{crowd}: times the time alone", ours(crowd) / ours("64 B"), "<=", 1.1
    yield f"{crowd}: KiB resident for each", ours(crowd, "resident_kib_each"), "<=", 64
    yield "Java: times the speed of a `SocketChannel`", speed("Java", "SocketChannel"), ">=", 5
    for size in GUEST_SIZES:
        ratio = results["drivers"]["our driver"][size] / results["drivers"]["Android's driver"][size]
        yield f"our driver, {size}: share of the instructions of Android's", ratio, "<=", 0.85
    for driver in DRIVERS:
        bare = results[driver]["bare ioctls"]
        for who in ("binderpp", "binderpp, with an object out"):
            worst = max(results[driver][who][size] / bare[size] for size in GUEST_SIZES)
            yield f"{who}, {driver}: times bare ioctls, at the worst size", worst, "<=", 1.1
    yield ("1 KiB of ASCII: times the cost of 2 KiB of bytes",
           ours("marshalling", "ascii_ns") / ours("marshalling", "bytes_ns"), "<=", 3)
    for how, name in (("header-only", "client_s"), ("`binderpp::precompiled`", "precompiled_s")):
        seconds = ours("compiling a client", name)
        yield f"compiling a client, {how}: times gRPC's", seconds / grpc["client_s"], "<=", 1


def tables(results: Results) -> str:
    def verdict(value: float, relation: str, bound: float) -> str:
        return "yes" if (value >= bound if relation == ">=" else value <= bound) else "**no**"

    return "\n\n".join([
        grid(results, SIZES),
        grid(results, [f"{size}, default malloc" for size in SIZES[2:]]),
        grid(results, LOADS),
        grid(results, ["cache line", "oneway", "a new object", "a descriptor", "beside 1,000 idle clients"]),
        grid(results, ["Java"]),
        compiling(results),
        *(instructions(results, work) for work in ["drivers", *DRIVERS]),
        table(["Target", "Measured", "Bound", "Met"],
              ([what, number(value), f"{relation} {bound}", verdict(value, relation, bound)]
               for what, value, relation, bound in targets(results))),
    ])


def draw_chart(results: Results, path: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "binderpp", "font.size": 10})
    names = ["binderpp", "iceoryx, polling", "iceoryx, blocking", "Unix socket", "Cap'n Proto", "sd-bus", "gRPC"]
    figure = Figure(figsize=(9, 2.7), layout="constrained")
    for axes, size in zip(figure.subplots(1, 3, sharey=True), ["64 B", "64 KiB", "512 KiB"]):
        times = [results[size][name]["median_us"] for name in names]
        bars = axes.barh(names, times, color=["#1a73e8"] + ["#9aa0a6"] * (len(names) - 1))
        axes.bar_label(bars, [number(time) for time in times], padding=3)
        axes.set(title=f"Echo of {size}: median, µs", xticks=[], xlim=(0, 1.25 * max(times)))
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    figure.axes[0].invert_yaxis()
    figure.savefig(path, metadata={"Date": None})
