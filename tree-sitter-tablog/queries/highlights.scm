; Later patterns win. Only the declarations say which names are variables, so plain names stay uncoloured.

(comment) @comment
(comment_line) @comment
(pinned_result) @comment.documentation

[";?" "goal" (goal_continuation)] @keyword.directive
["declare" "new" "end"] @keyword
"read" @keyword.import
(kind) @type
(path) @string.special.path

["if" "then" "else"] @keyword.conditional
[(implies) (implied_by) (iff) (or) (and) (not)] @keyword.operator
[(symbol) (operator)] @operator

[(integer) (decimal)] @number
[(quoted) (unclosed_quote)] @string

["(" ")" "[" "]"] @punctuation.bracket
["," "."] @punctuation.delimiter

(call name: (name) @function.call)

((name) @boolean
  (#any-of? @boolean "true" "false"))

((name) @keyword.operator
  (#any-of? @keyword.operator "in" "mod" "div"))
