below([], _, []).
below([Y|U], X, W) :- ( Y < X -> W = [Y|V], below(U, X, V) ; below(U, X, W) ).
above([], _, []).
above([Y|U], X, W) :- ( Y >= X -> W = [Y|V], above(U, X, V) ; above(U, X, W) ).
app([], V, V).
app([X|U], V, [X|W]) :- app(U, V, W).
sorted([], []).
sorted([X|U], W) :- below(U, X, A), above(U, X, B), sorted(A, C), sorted(B, D), app(C, [X|D], W).
randoms(N, S, L) :- ( N =:= 0 -> L = [] ; L = [S|T], M is N - 1, R is (S * 1103 + 12345) mod 1000003, randoms(M, R, T) ).
digest([], S, S).
digest([X|U], S, Z) :- T is (S * 31 + X) mod 1000003, digest(U, T, Z).
bench(N, Z) :- randoms(N, 1, L), sorted(L, S), digest(S, 0, Z).
