"""Each program against its Prolog twin, in SWI-Prolog and in GNU Prolog's native code."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from measure import Cost, answer, check, fastest, heading, once, row

PROGRAMS = Path(__file__).parent / "programs"
SIZES: dict[str, dict[str, Any]] = json.loads((PROGRAMS / "sizes.json").read_text())

ROUNDS = 5
MOST_MEAN_RATIO = 0.8
MOST_RATIO = 1.5
# In KiB. GNU Prolog has no collector, so they must hold all that a run makes. Together they may not pass 2 GiB.
GNU_STACKS = {"GLOBALSZ": "1500000", "LOCALSZ": "300000", "TRAILSZ": "200000"}


def swi(name: str, n: int) -> Cost:
    goal = f"bench({n}, Z), print(Z)"
    return once(["swipl", "-O", "--stack-limit=4g", "-g", goal, "-t", "halt", str(PROGRAMS / f"{name}.pl")])


def gnu(name: str, n: int) -> Cost | None:
    """None for a program that needs tabling, which GNU Prolog lacks."""
    twin = (PROGRAMS / f"{name}.pl").read_text()
    if ":- table " in twin:
        return None
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "twin.pl"), Path(folder, "twin")
        source.write_text(f"{twin}\n:- initialization((bench({n}, Z), write(Z), halt)).\n")
        subprocess.run(["gplc", "--fast-math", "--no-top-level", "-o", program, source], check=True)
        return once([str(program)], GNU_STACKS)


def ratio(pairs: list[tuple[Cost, Cost]]) -> float:
    """Of runs that follow each other. The fastest of each may come from spells in which the machine's speed differs."""
    return median(ours.seconds / peer.seconds for ours, peer in pairs)


def report(tablog: Path, names: list[str] | None = None) -> bool:
    heading("program", "tablog", "against SWI-Prolog", "against GNU Prolog", "MiB: tablog", "SWI", "GNU")
    against_swi, against_gnu, tables_keep_up = [], [], True
    for name in names or SIZES:
        n, value = SIZES[name]["n"], SIZES[name]["value"]
        # They take turns, so that a busy spell of the machine slows all three.
        rounds = [
            (answer(tablog, PROGRAMS / f"{name}.tablog", f"n = bench({n})", value, runs=1), swi(name, n), gnu(name, n))
            for _ in range(ROUNDS)
        ]
        ours, first = fastest(it for it, _, _ in rounds), fastest(it for _, it, _ in rounds)
        second = fastest(it for _, _, it in rounds if it) if rounds[0][2] else None
        check(f"SWI-Prolog on {name}", first.output, value)
        ratios = [ratio([(it, peer) for it, peer, _ in rounds])]
        if second is None:
            tables_keep_up &= ratios[0] <= 1 and ours.mebibytes <= first.mebibytes
        else:
            check(f"GNU Prolog on {name}", second.output, value)
            ratios.append(ratio([(it, peer) for it, _, peer in rounds if peer]))
            against_swi.append(ratios[0])
            against_gnu.append(ratios[1])
        shown = [*(f"{it:.2f}×" for it in ratios), ""][:2]
        memory = [f"{cost.mebibytes:.0f}" if cost else "" for cost in (ours, first, second)]
        row(name, f"{ours.seconds:.2f} s", *shown, *memory)
    for title, summary in (("geometric mean, without tabling", geometric_mean), ("worst", max)):
        row(f"**{title}**", "", *(f"{summary(it):.2f}×" if it else "" for it in (against_swi, against_gnu)), "", "", "")
    is_fast = not against_swi or (geometric_mean(against_swi) <= MOST_MEAN_RATIO and max(against_swi) <= MOST_RATIO)
    return is_fast and tables_keep_up
