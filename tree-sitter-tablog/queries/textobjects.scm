; An assertion or a goal is what other languages call a function.
(assertion . (_) @function.inner) @function.outer
(goal_comment . (_) @function.inner) @function.outer
(goal . (_) @function.inner) @function.outer

(call) @call.outer
(call arguments: (group (_) @parameter.inner))
(list (_) @parameter.inner)
(set (_) @parameter.inner)

(conditional) @conditional.outer
(comment) @comment.outer
