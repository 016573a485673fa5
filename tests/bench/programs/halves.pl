randoms(N, S, L) :- ( N =:= 0 -> L = [] ; L = [S|T], M is N - 1, R is (S * 1103 + 12345) mod 1000003, randoms(M, R, T) ).
split([], [], []).
split([X|U], [X|B], A) :- split(U, A, B).
join([], V, V).
join([X|U], V, W) :- ( V = [Y|T] -> ( X =< Y -> W = [X|R], join(U, V, R) ; W = [Y|R], join([X|U], T, R) ) ; W = [X|U] ).
sorted([], []) :- !.
sorted([X], [X]) :- !.
sorted(L, S) :- split(L, A, B), sorted(A, C), sorted(B, D), join(C, D, S).
digest([], S, S).
digest([X|U], S, Z) :- T is (S * 31 + X) mod 1000003, digest(U, T, Z).
bench(N, Z) :- randoms(N, 1, L), sorted(L, S), digest(S, 0, Z).
