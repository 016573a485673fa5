"""The processor time and peak memory of a command."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The fastest of these counts, as noise only ever adds time.
RUNS = 3


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float
    output: str


def once(command: list[str], environment: dict[str, str] | None = None) -> Cost:
    with tempfile.NamedTemporaryFile("r") as peak:
        # A child of this process would start with this process's peak memory as its own.
        timed = ["time", "--format=%M", f"--output={peak.name}", *command]
        process = subprocess.Popen(
            timed, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, env=os.environ | (environment or {})
        )
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"error: {' '.join(command)} failed:\n{output[:1000]}")
        return Cost(usage.ru_utime + usage.ru_stime, int(peak.read()) / 1024, output)


def fastest(costs: Iterable[Cost]) -> Cost:
    return min(costs, key=lambda cost: cost.seconds)


def answer(tablog: Path, program: Path, goal: str, expected: str, runs: int = RUNS) -> Cost:
    """The cost of a goal whose first answer must give `n` the expected value."""
    command = [str(tablog), "run", str(program), "--goal", goal, "--steps", "0", "--answers", "1", "--json"]
    cost = fastest(once(command) for _ in range(runs))
    result: dict[str, Any] = json.loads(cost.output)
    found = result["answers"][0]["bindings"].get("n", "") if result["answers"] else result["status"]
    check(f"tablog on {program.name}", found, expected)
    return cost


def check(who: str, found: str, expected: str) -> None:
    if "".join(found.split()) != "".join(expected.split()):
        sys.exit(f"error: {who} gives {found[:200]}, not {expected[:200]}")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")
