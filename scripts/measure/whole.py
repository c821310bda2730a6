"""The CPU time of the full benchmark, estimated from a sample of its published runs."""

from bisect import bisect
from itertools import accumulate
from statistics import fmean

from .programs import ROOT, Builds, Program, Row, Usage, check_same, read_rows

DRAWS = 40
# Each drawn run is cut off after the iterations that took so long in the published rows.
SECONDS = 0.8


def seconds(row: Row) -> float:
    return float(row["cpu_seconds"])


def draw(rows: list[Row]) -> list[Row]:
    """The runs under way at evenly spaced times, were they made by solver and then by length.

    So each stands for an equal share of the time.
    """
    rows = sorted(rows, key=lambda row: (row["solver"], seconds(row)))
    ends = list(accumulate(map(seconds, rows)))
    return [rows[bisect(ends, (k + 0.5) / DRAWS * ends[-1])] for k in range(DRAWS)]


def replay(programs: list[Program], row: Row) -> list[float]:
    """Each program's seconds for as many iterations as the row has: the first, and the rest at
    their pace. The programs run under other rules than the row's, so they may end sooner."""
    iterations = int(row["iterations"])
    cap = min(iterations, max(10, round(iterations * SECONDS / seconds(row))))

    def run(limit: int) -> list[Usage]:
        flags = f"--solvers {row['solver']} --max-iterations {limit}"
        usages = [program.run(flags, row["problem"]) for program in programs]
        check_same(usages)
        return usages

    def whole(first: Usage, capped: Usage) -> float:
        start, end = first.total("cpu_seconds"), capped.total("cpu_seconds")
        return start + (end - start) * (iterations - 1) / max(1, capped.total("iterations") - 1)

    return list(map(whole, run(1), run(max(1, cap))))


def history_seconds(program: Program) -> float:
    """What `--history` adds to an iteration. Cheap iterations let it stand out from the noise."""
    flags = "--solvers bfgsM --starts 500 --jobs 1"
    pairs = [
        [program.run(flags + history, "GENROSE N=50") for history in ("", " --history")]
        for _ in range(3)
    ]
    plain, kept = (min(pair[k].cpu for pair in pairs) for k in (0, 1))
    return (kept - plain) / pairs[0][0].total("iterations")


def measure(builds: Builds) -> None:
    published, programs = read_rows(ROOT / "results" / "cutest.csv"), builds.each()
    print("problem     solver   published s" + "".join(f"{p.name:>8} s" for p in programs))
    paces = []
    for row in draw(published):
        times = replay(programs, row)
        paces.append([time / seconds(row) for time in times])
        cells = "".join(f"{time:10.1f}" for time in times)
        print(f"{row['problem']:12}{row['solver']:8}{seconds(row):12.1f}{cells}")
    totals = [sum(map(seconds, published)) * fmean(own) for own in zip(*paces, strict=True)]
    for program, total in zip(programs, totals, strict=True):
        print(f"{program.name}: the full benchmark would take {total / 60:.0f} CPU minutes")
    if builds.old:
        print(f"new / old: {totals[1] / totals[0]:.2f}")
    each = history_seconds(builds.new)
    share = each * sum(int(row["iterations"]) for row in published) / totals[-1]
    print(f"--history: {1e6 * each:.1f} microseconds an iteration, {share:.2%} of that time")
