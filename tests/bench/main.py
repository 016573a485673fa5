"""Runs the benchmarks that the arguments name, or all. Exits with 1 if a target is missed."""

import sys
from pathlib import Path

import cases
import editor
import engine
import library
import scaling


def main(tablog: Path, names: list[str]) -> int:
    parts = {
        "engine": engine.report,
        "scaling": scaling.report,
        "library": library.report,
        "editor": editor.report,
        "cases": cases.report,
    }
    programs = [name for name in names if name not in parts]
    unknown = [name for name in programs if name not in engine.SIZES]
    if unknown:
        print(
            f"error: there is no benchmark {unknown[0]}; there are {', '.join([*parts, *engine.SIZES])}",
            file=sys.stderr,
        )
        return 2
    results = [engine.report(tablog, programs)] if programs else []
    results += [report(tablog) for name, report in parts.items() if name in names or not names]
    print("Every target is met." if all(results) else "A target is missed.")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
