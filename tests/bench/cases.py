"""Two puzzles that need reasoning by cases, proved by `tablog prove` and by Z3."""

import json
from pathlib import Path

from measure import check, fastest, heading, once, row

PUZZLES = Path(__file__).parent / "puzzles"
# A run takes milliseconds, so the clock's ticks matter.
RUNS = 20

ANSWERS = {
    "steamroller": [{"x": "Fox1", "y": "Bird1", "p": "Grain1"}],
    "agatha": [{"z": "Agatha"}],
}


def report(tablog: Path) -> bool:
    """There is no target for the time. A wrong verdict ends the run."""
    heading("puzzle", "tablog prove", "Z3")
    for name, answers in ANSWERS.items():
        ours = fastest(once([str(tablog), "prove", str(PUZZLES / f"{name}.tablog"), "--json"]) for _ in range(RUNS))
        result = json.loads(ours.output)
        check(f"tablog on {name}", f"{result['verdict']} {result.get('answers')}", f"entailed {answers}")
        theirs = fastest(once(["z3", str(PUZZLES / f"{name}.smt2")]) for _ in range(RUNS))
        check(f"Z3 on {name}", theirs.output, "unsat")
        row(name, f"{ours.seconds * 1000:.1f} ms", f"{theirs.seconds * 1000:.1f} ms")
    return True
