items(N, L) :-
    ( N =:= 0 -> L = [] ; A is N * 7 mod 11 + 1, B is N * 5 mod 13 + 1, L = [item(A, B)|T], M is N - 1, items(M, T) ).
best([], _, 0).
best([item(A, B)|U], C, Z) :-
    ( A > C -> best(U, C, Z) ; best(U, C, X), D is C - A, best(U, D, W), Y is B + W, ( X >= Y -> Z = X ; Z = Y ) ).
bench(N, Z) :- items(N, L), best(L, 70, Z).
