from(X, N, L) :- ( X > N -> L = [] ; L = [X|T], Y is X + 1, from(Y, N, T) ).
square(X, Y) :- Y is X * X.
squares([], []).
squares([X|U], [Y|V]) :- square(X, Y), squares(U, V).
mix(S, X, T) :- T is (S * 31 + X) mod 1000003.
fold([], S, S).
fold([X|U], S, Z) :- mix(S, X, T), fold(U, T, Z).
bench(N, Z) :- from(1, N, L), squares(L, Q), fold(Q, 0, Z).
