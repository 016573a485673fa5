//! What to write in place of Prolog's built-in predicates and functions.

/// `name` is in lower case.
pub(crate) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "write" | "writeln" | "print" | "nl" | "format" => "leave it out, as a goal's answer is the only output",
        "findall" | "bagof" => "write a comprehension, as in `u = [x | p(x)]`",
        "setof" => "write a comprehension, as in `u = {x | p(x)}`",
        "aggregate_all" => "write a comprehension, as in `n = length([x | p(x)])` after `use lists`",
        "forall" => "write a quantifier, as in `∀x: p(x) → q(x)`",
        "member" | "memberchk" => "write `x ∈ u`",
        "append" => "write `w = u ++ v` after `use lists`",
        "between" => "write a range, as in `i ∈ 1..9`",
        "numlist" => "write a range, as in `u = [1..9]`",
        "assert" | "asserta" | "assertz" | "retract" | "retractall" => "pass what changes as an argument",
        "call" | "once" | "ignore" => "write the formula itself",
        "var" | "nonvar" | "ground" => "leave it out, as a test waits for its variables",
        "dif" => "write `≠`, which waits for its variables",
        _ => return None,
    })
}

/// For what Prolog's `is` evaluates.
pub(crate) fn function_advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "abs" | "sign" | "gcd" => "add `use numbers`",
        "sqrt" => "it has integers only, so write `isqrt` and add `use numbers`",
        "succ" | "plus" | "truncate" | "msb" | "rem" | "div" => "define it with an equation",
        "sin" | "cos" | "tan" | "atan" | "exp" | "log" | "float" | "round" | "floor" | "ceiling" => {
            "it has integers only, so define what you need with an equation"
        }
        "random" => "pass a seed as an argument, as a function has one value",
        _ => return None,
    })
}

pub(crate) fn message(spelling: &str) -> Option<String> {
    Some(format!("TABLOG has no built-in `{spelling}`; {}", advice(&spelling.to_lowercase())?))
}
