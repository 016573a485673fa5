randoms(N, S, L) :- ( N =:= 0 -> L = [] ; L = [S|T], M is N - 1, R is (S * 1103 + 12345) mod 1000003, randoms(M, R, T) ).
shift([], _, []).
shift([X|U], N, [Y|V]) :- Y is (X + N) mod 1000003, shift(U, N, V).
stages(N, U, W) :- ( N =:= 0 -> W = U ; shift(U, N, V), M is N - 1, stages(M, V, W) ).
digest([], S, S).
digest([X|U], S, Z) :- T is (S * 31 + X) mod 1000003, digest(U, T, Z).
bench(N, Z) :- randoms(1000, 1, U), stages(N, U, W), digest(W, 0, Z).
