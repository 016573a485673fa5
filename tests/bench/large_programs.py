"""Programs of any number of assertions, each with a Prolog twin of as many clauses."""

import dataclasses
from collections.abc import Callable, Iterable

NAMES_PER_DECLARATION = 10


@dataclasses.dataclass(frozen=True)
class Program:
    declarations: list[str]
    assertions: list[str]
    # Empty for none.
    goal: str
    twin: list[str]
    # The codes of the diagnostics that it has before any edit.
    codes: frozenset[str] = frozenset()

    def lines(self) -> list[str]:
        return [*self.declarations, *self.assertions, *filter(None, [self.goal])]


def declare(category: str, names: Iterable[str]) -> list[str]:
    listed = list(names)
    starts = range(0, len(listed), NAMES_PER_DECLARATION)
    return [f"declare {category} {' '.join(listed[start : start + NAMES_PER_DECLARATION])}" for start in starts]


def undeclared_facts(size: int) -> Program:
    """One table, with a hint for each of its constants."""
    towns = size // 2
    facts = [f"road(town{row % towns}, town{(row * 7 + 1) % towns}, {row})." for row in range(size)]
    declarations = ["declare var x y", "declare pred road"]
    return Program(declarations, facts, ";? road(x, y, 1).", facts, frozenset({"undeclared-symbol"}))


def declared_facts(size: int) -> Program:
    table = undeclared_facts(size)
    towns = declare("const", (f"town{town}" for town in range(size // 2)))
    return dataclasses.replace(table, declarations=table.declarations + towns, codes=frozenset())


def small_procedures(size: int) -> Program:
    """Predicates and functions of two assertions each. Each calls an earlier one."""
    groups = range(size // 4)
    assertions, twin = [], []
    for this in groups:
        other = this // 2
        assertions += [
            f"link{this}({this}, 1).",
            f"link{this}(x, y) ← x > {this} ∧ link{other}(x - 1, y).",
            f"total{this}([]) = 1.",
            f"total{this}(x ∘ u) = x + total{other}(u).",
        ]
        twin += [
            f"link{this}({this}, 1).",
            f"link{this}(X, Y) :- X > {this}, Z is X - 1, link{other}(Z, Y).",
            f"total{this}([], 1).",
            f"total{this}([X|U], Y) :- total{other}(U, Z), Y is X + Z.",
        ]
    declarations = [
        "declare var x y u",
        *declare("pred", (f"link{group}" for group in groups)),
        *declare("func", (f"total{group}" for group in groups)),
    ]
    return Program(declarations, assertions, f";? y = total{groups[-1]}([3, 2, 1]).", twin)


def equations(size: int) -> Program:
    """One function, given as a table."""
    cells = [(row // 100, row % 100, row * 7 % 1000) for row in range(size)]
    return Program(
        ["declare var y", "declare func cost"],
        [f"cost({a}, {b}) = {value}." for a, b, value in cells],
        ";? y = cost(0, 1).",
        [f"cost({a}, {b}, {value})." for a, b, value in cells],
    )


SHAPES: dict[str, Callable[[int], Program]] = {
    "facts, constants undeclared": undeclared_facts,
    "facts, constants declared": declared_facts,
    "small procedures": small_procedures,
    "table of equations": equations,
}
