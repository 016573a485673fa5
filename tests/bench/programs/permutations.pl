range(N, L) :- ( N =:= 0 -> L = [] ; L = [N|T], M is N - 1, range(M, T) ).
pick([X|U], X, U).
pick([Y|U], X, [Y|V]) :- pick(U, X, V).
shuffle([], []).
shuffle(U, [X|W]) :- pick(U, X, V), shuffle(V, W).
rising([_]).
rising([X, Y|U]) :- X < Y, rising([Y|U]).
bench(N, W) :- range(N, U), shuffle(U, W), rising(W), !.
