; Later patterns win. Only the declarations say which free names are variables, so those stay uncoloured.

(comment) @comment
(comment_line) @comment
(pinned_result) @comment.documentation

[";?" "goal" (goal_continuation)] @keyword.directive
["declare" "new" "end"] @keyword
["read" "use"] @keyword.import
(kind) @type
(path) @string.special.path

["if" "then" "else"] @keyword.conditional
[(implies) (implied_by) (iff) (or) (and) (not) (quantifier)] @keyword.operator
[(symbol) (operator) ".."] @operator

[(integer) (decimal)] @number
[(quoted) (unclosed_quote)] @string

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "|"] @punctuation.delimiter

(call name: (name) @function.call)
(binder name: (name) @variable.parameter)

((name) @boolean
  (#any-of? @boolean "true" "false"))

((name) @keyword.operator
  (#any-of? @keyword.operator "in" "mod" "div"))
