put(X, ends(U, [X|V]), ends(U, V)).
take(X, ends([X|U], V), ends(U, V)).
fill(0, Q, Q) :- !.
fill(N, Q, W) :- put(N, Q, R), M is N - 1, fill(M, R, W).
empty(0, _, S, S) :- !.
empty(N, Q, S, W) :- take(X, Q, R), M is N - 1, T is S + X, empty(M, R, T, W).
bench(N, S) :- fill(N, ends(U, U), Q), empty(N, Q, 0, S).
