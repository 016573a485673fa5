"""Comprehensions, quantifiers and the library: against SWI-Prolog, in memory, and what `use lists` costs."""

import dataclasses
import json
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from editor import edits_of, make_and_undo, write
from large_programs import Program, small_procedures
from lsp_client import Client
from measure import answer, check, heading, once, row

ANSWERS = 1_000_000
ROUNDS = 7
# A difference of two times below this is the clock's noise.
LEAST_SECONDS = 0.001

# Less than a byte for each integer.
MOST_MORE_MEBIBYTES = 8
EVERY = {
    "`∀i ∈ 1..n: i * i ≥ i`": "∀i ∈ 1..{}: i * i ≥ i",
    "`∀i: 1 ≤ i ∧ i ≤ n → i * i ≥ i`": "∀i: 1 ≤ i ∧ i ≤ {} → i * i ≥ i",
    "`∀i ∈ 1..n: grows(i)`": "∀i ∈ 1..{}: grows(i)",
}

SHORT_ROUNDS = 200
MOST_SECONDS_IN_A_RUN = 0.002
MOST_SECONDS_IN_AN_EDIT = 0.0001
EDITED_ASSERTIONS = 200
OWN_LENGTH = ["declare var v", "declare func length", "length([]) = 0.", "length(_ ∘ v) = 1 + length(v)."]
USE_LISTS = ["use lists"]


@dataclass(frozen=True)
class Race:
    """Both programs define `job`: `job(1)` does the work, and `job(0)` only prepares it."""

    title: str
    program: str
    twin: str
    # Of `job(0)` and `job(1)`.
    values: tuple[int, int]
    most_ratio: float


def collecting_a_range(size: int) -> Race:
    # The `=` evaluates the whole list before it is counted, as `findall` does.
    program = f"job(0) = 0.\njob(1) = length(u) ← u = [x | x ∈ 1..{size}]."
    twin = f"job(0, 0).\njob(1, N) :- findall(X, between(1, {size}, X), U), length(U, N)."
    return Race("collect and count a range, against `findall`", program, twin, (0, size), 1)


def collecting_pairs(order: str, points: list[int]) -> Race:
    facts = "".join(f"point({point}).\n" for point in points)
    program = f"""declare pred point pair
declare closed point pair
{facts}pair(x, y) ← point(x) ∧ point(y).
job(0) = 0.
job(1) = length(u) ← u = [[x, y] | pair(x, y)]."""
    twin = f"""{facts}pair(X, Y) :- point(X), point(Y).
job(0, 0).
job(1, N) :- findall([X, Y], pair(X, Y), U), length(U, N)."""
    title = f"collect and count a closed predicate's answers, found {order}, against `findall`"
    return Race(title, program, twin, (0, len(points) ** 2), 1)


def random_integers(size: int) -> list[int]:
    """The same as `randoms` makes in the programs."""
    integers = [1986]
    while len(integers) < size:
        integers.append(integers[-1] * 48271 % 2147483647)
    return integers


def sorting(size: int) -> Race:
    program = f"""declare func randoms
randoms(n, x) = if n = 0 then [] else x ∘ randoms(n - 1, x * 48271 mod 2147483647).
job(n) = last(if n = 0 then u else sort(u)) ← u = randoms({size}, 1986)."""
    twin = f"""randoms(0, _, []) :- !.
randoms(N, X, [X|U]) :- M is N - 1, Y is X * 48271 mod 2147483647, randoms(M, Y, U).
job(N, Z) :- randoms({size}, 1986, U), (N =:= 0 -> V = U ; msort(U, V)), last(V, Z)."""
    integers = random_integers(size)
    return Race("`sort` random integers, against `msort`", program, twin, (integers[-1], max(integers)), 2)


def races(size: int) -> list[Race]:
    points = list(range(math.isqrt(size)))
    shuffled = sorted(points, key=random_integers(len(points)).__getitem__)
    pairs = [collecting_pairs("in order", points), collecting_pairs("out of order", shuffled)]
    return [collecting_a_range(size), *pairs, sorting(size)]


def verdict(text: str, is_met: bool) -> str:
    return text if is_met else f"**{text}, missed**"


def run_race(tablog: Path, folder: Path, race: Race) -> bool:
    program = write(folder / "race.tablog", [*USE_LISTS, "declare var n x y u", "declare func job", race.program])
    twin = write(folder / "race.pl", [race.twin])

    def ours(job: int) -> float:
        return answer(tablog, program, f"n = job({job})", str(race.values[job]), runs=1).seconds

    def theirs(job: int) -> float:
        cost = once(["swipl", "-O", "--stack-limit=4g", "-g", f"job({job}, Z), print(Z)", "-t", "halt", str(twin)])
        check(f"SWI-Prolog on {race.title}", cost.output, str(race.values[job]))
        return cost.seconds

    rounds = [[max(run(1) - run(0), LEAST_SECONDS) for run in (ours, theirs)] for _ in range(ROUNDS)]
    ratio = median(mine / peer for mine, peer in rounds)
    times = (f"{median(seconds):.3f} s" for seconds in zip(*rounds, strict=True))
    row(race.title, *times, verdict(f"{ratio:.2f}×", ratio <= race.most_ratio), f"{race.most_ratio}×")
    return ratio <= race.most_ratio


def measure_every(tablog: Path, folder: Path, title: str, size: int) -> bool:
    program = write(folder / "every.tablog", ["declare var n", "declare pred grows", "grows(n) ≡ n * n ≥ n."])
    small, large = (answer(tablog, program, f"n = 1 ∧ {EVERY[title].format(n)}", "1") for n in (size // 100, size))
    is_met = large.mebibytes - small.mebibytes <= MOST_MORE_MEBIBYTES
    row(title, f"{large.seconds:.2f} s", f"{small.mebibytes:.0f}", verdict(f"{large.mebibytes:.0f}", is_met))
    return is_met


def report_difference(title: str, pairs: list[list[float]], most: float) -> bool:
    """Each pair has the seconds without the library, and then with it."""
    more = median(with_it - without for without, with_it in pairs)
    times = (f"{median(seconds) * 1000:.2f} ms" for seconds in zip(*pairs, strict=True))
    row(title, *times, verdict(f"{more * 1000:.2f} ms", more < most), f"{most * 1000:g} ms")
    return more < most


def measure_a_run(tablog: Path, folder: Path) -> bool:
    def seconds(lines: list[str]) -> float:
        program = write(folder / "short.tablog", ["declare var n", *lines, ";? n = length([3, 2, 1])."])
        cost = once([str(tablog), "run", str(program), "--json"])
        check("tablog on a short program", json.loads(cost.output)["answers"][0]["bindings"]["n"], "3")
        return cost.seconds

    pairs = [[seconds(OWN_LENGTH), seconds(USE_LISTS)] for _ in range(SHORT_ROUNDS)]
    return report_difference("a run", pairs, MOST_SECONDS_IN_A_RUN)


def edited_program(source_of_length: list[str]) -> Program:
    program = small_procedures(EDITED_ASSERTIONS)
    goal = program.goal.replace("y = ", "y = length([1]) + ")
    return dataclasses.replace(program, declarations=program.declarations + source_of_length, goal=goal)


def measure_edits(tablog: Path, folder: Path) -> bool:
    own, using = edited_program(OWN_LENGTH), edited_program(USE_LISTS)
    with (
        Client(tablog, write(folder / "own" / "main.tablog", own.lines())) as first,
        Client(tablog, write(folder / "using" / "main.tablog", using.lines())) as second,
    ):
        first.open()
        second.open()

        def pair(kind: str) -> list[float]:
            sides = (first, own), (second, using)
            return [median(make_and_undo(client, program, edits_of(program)[kind])) for client, program in sides]

        results = [
            report_difference(f"an edit: {kind}", [pair(kind) for _ in range(SHORT_ROUNDS)], MOST_SECONDS_IN_AN_EDIT)
            for kind in edits_of(own)
        ]
    return all(results)


def report(tablog: Path, size: int = ANSWERS) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        # A file with an unused declaration has the folders around it searched for one that reads it.
        folder = Path(scratch).resolve() / "alone" / "workspace"
        heading(f"job, for {size:,} elements", "tablog", "SWI-Prolog", "ratio", "target")
        results = [run_race(tablog, folder, race) for race in races(size)]
        heading(f"goal, for n = {size * 10:,}", "time", "MiB at a hundredth of n", "MiB at n")
        results += [measure_every(tablog, folder, title, size * 10) for title in EVERY]
        heading("work", "with its own `length`", "with `use lists`", "difference", "target")
        results += [measure_a_run(tablog, folder), measure_edits(tablog, folder)]
    return all(results)
