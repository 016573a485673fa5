jump(1, 2). jump(2, 1). jump(-1, 2). jump(-2, 1). jump(1, -2). jump(2, -1). jump(-1, -2). jump(-2, -1).
among(X, [Y|U]) :- ( X == Y -> true ; among(X, U) ).
walk(0, X, _, _) :- X < 0.
walk(N, X, Y, U) :- N > 0, jump(A, B), C is X + A, D is Y + B, C >= 0, C < 6, D >= 0, D < 6,
    \+ among(at(C, D), U), M is N - 1, walk(M, C, D, [at(C, D)|U]).
bench(N, 0) :- walk(N, 0, 0, [at(0, 0)]), !.
bench(N, N).
