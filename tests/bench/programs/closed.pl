road(X, Y) :- ( Y is (X + 1) mod 31 ; Y is (X * 3 + 1) mod 31 ; Y is (X * 7 + 2) mod 31 ).
among(X, [X|_]).
among(X, [_|U]) :- among(X, U).
route(0, X, _) :- X < 0.
route(N, X, U) :- N > 0, road(X, Y), \+ among(Y, U), M is N - 1, route(M, Y, [Y|U]).
bench(N, 0) :- route(N, 0, [0]), !.
bench(N, N).
