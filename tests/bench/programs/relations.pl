app([], V, V).
app([X|U], V, [X|W]) :- app(U, V, W).
rev([], []).
rev([X|U], W) :- rev(U, V), app(V, [X], W).
pairs(N, S, L) :- ( N =:= 0 -> L = [] ; L = [pair(N, S)|U], M is N - 1, pairs(M, S, U) ).
rounds(N, S, W) :- ( N =:= 0 -> W = S ; pairs(400, N, U), rev(U, [pair(X, Y)|_]), M is N - 1, T is S + X + Y, rounds(M, T, W) ).
bench(N, W) :- rounds(N, 0, W).
