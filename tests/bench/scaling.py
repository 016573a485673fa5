"""Whether a goal's cost grows no faster than its job. Each is measured at one size, and at a tenth of it."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import Cost, answer, heading, row

# Ten times the job may take this many times as long. A quadratic cost would take a hundred.
MOST_GROWTH = 20.0
# Ten times the facts may make one look-up this much slower, as they no longer fit the processor's cache.
MOST_LOOK_UP_GROWTH = 4.0
LOOK_UPS = 2_000_000

PRELUDE = """
declare var n k s x y u v
declare func (from take squares square add fold upto length id job)
declare pred (count blanks walk ask fact)

from(x) = x ∘ from(x + 1).
take(n, x ∘ u) = if n = 0 then [] else x ∘ take(n - 1, u).
square(x) = x * x.
squares([]) = [] ∧ squares(x ∘ u) = square(x) ∘ squares(u).
add(s, x) = (s + x) mod 1000003.
fold([], s) = s ∧ fold(x ∘ u, s) = fold(u, add(s, x)).
upto(n) = take(n, from(1)).
length([]) = 0 ∧ length(x ∘ u) = 1 + length(u).
count(0, s, s).
count(n, s, k) ← n > 0 ∧ count(n - 1, s + n, k).
blanks(0, []).
blanks(n, x ∘ u) ← n > 0 ∧ blanks(n - 1, u).
walk([], n, n).
walk(u, n, k) ← u ≠ [] ∧ u = x ∘ v ∧ walk(v, n + 1, k).
"""


@dataclass(frozen=True)
class Job:
    title: str
    size: int
    # With {} for the size.
    goal: str
    value: Callable[[int], object]
    most_mebibytes: float = float("inf")


JOBS = [
    Job(
        "fold over a lazy stream",
        30_000_000,
        "n = fold(squares(upto({})), 0)",
        lambda n: n * (n + 1) * (2 * n + 1) // 6 % 1000003,
        100,
    ),
    Job("tail-recursive relation", 30_000_000, "count({}, 0, n)", lambda n: n * (n + 1) // 2, 100),
    Job("recursion that is no tail call", 3_000_000, "n = length(upto({}))", lambda n: n),
    Job("printing a list", 3_000_000, "n = upto({})", lambda n: list(range(1, n + 1))),
    Job("`=` with the rest of a list", 1_000_000, "walk(upto({}), 0, n)", lambda n: n),
    Job("`=` with the rest of a list of variables", 1_000_000, "n = job({})", lambda n: n),
]

LOOK_UP_ARGUMENTS = {
    "first argument": "fact(x, y, _)",
    "second argument": "fact(y, x + 1, _)",
    "part of the third": "fact(y, _, id(x))",
}


def growth(title: str, size: int, small: Cost, large: Cost, ratio: float) -> None:
    memory = f"{small.mebibytes:.0f} and {large.mebibytes:.0f}"
    row(title, f"{size:,}", f"{large.seconds:.2f} s", f"{ratio:.1f}×", memory)


def measure_job(tablog: Path, program: Path, job: Job) -> bool:
    small, large = (answer(tablog, program, job.goal.format(n), str(job.value(n))) for n in (job.size // 10, job.size))
    growth(job.title, job.size, small, large, large.seconds / small.seconds)
    return large.seconds / small.seconds <= MOST_GROWTH and large.mebibytes <= job.most_mebibytes


def look_ups(tablog: Path, program: Path, facts: int, atom: str) -> Cost:
    """What the look-ups take, without reading the facts and the first use of each."""
    table = "".join(f"fact({key}, {key + 1}, id({key})).\n" for key in range(facts))
    loop = f"ask(0, n, n).\nask(k, s, n) ← k > 0 ∧ x = k * 7919 mod {facts} ∧ {atom} ∧ y ≥ 0 ∧ ask(k - 1, s + 1, n).\n"
    program.write_text(PRELUDE + table + loop)
    first, more = (answer(tablog, program, f"ask({n}, 0, n)", str(n), runs=2) for n in (facts, facts + LOOK_UPS))
    return Cost(more.seconds - first.seconds, more.mebibytes, more.output)


def report(tablog: Path) -> bool:
    heading("job", "size", "time", "against a tenth of the size", "MiB at both sizes")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "jobs.tablog")
        program.write_text(PRELUDE + "job(n) = k ← blanks(n, u) ∧ walk(u, 0, k).\n")
        results = [measure_job(tablog, program, job) for job in JOBS]
        for title, atom in LOOK_UP_ARGUMENTS.items():
            small, large = (look_ups(tablog, program, facts, atom) for facts in (10_000, 100_000))
            growth(f"{LOOK_UPS:,} look-ups by {title}", 100_000, small, large, large.seconds / small.seconds)
            results.append(large.seconds / small.seconds <= MOST_LOOK_UP_GROWTH)
    return all(results)
