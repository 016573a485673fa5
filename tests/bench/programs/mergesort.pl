singles([], []).
singles([X|U], [[X]|W]) :- singles(U, W).
join([], V, V).
join([X|U], V, W) :- join(V, X, U, W).
join([], X, U, [X|U]).
join([Y|V], X, U, W) :- ( X =< Y -> W = [X|T], join(U, Y, V, T) ; W = [Y|T], join(V, X, U, T) ).
pairs([], []).
pairs([U|Rest], P) :- ( Rest = [V|W] -> join(U, V, M), P = [M|Q], pairs(W, Q) ; P = [U] ).
sorted(L, S) :- ( L = [U] -> S = U ; pairs(L, P), sorted(P, S) ).
randoms(N, S, L) :- ( N =:= 0 -> L = [] ; L = [S|T], M is N - 1, R is (S * 1103 + 12345) mod 1000003, randoms(M, R, T) ).
digest([], S, S).
digest([X|U], S, Z) :- T is (S * 31 + X) mod 1000003, digest(U, T, Z).
bench(N, Z) :- randoms(N, 1, L), singles(L, Ls), sorted(Ls, S), digest(S, 0, Z).
