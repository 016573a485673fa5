insert(X, T, node(black, L, K, R)) :- put(T, X, node(_, L, K, R)).
put(leaf, X, node(red, leaf, X, leaf)).
put(node(O, L, K, R), X, T) :-
    ( X < K -> put(L, X, M), balance(O, M, K, R, T) ; X > K -> put(R, X, M), balance(O, L, K, M, T)
    ; T = node(O, L, K, R) ).
balance(black, node(red, node(red, A, X, B), Y, C), Z, D, T) :-
    !, T = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(black, node(red, A, X, node(red, B, Y, C)), Z, D, T) :-
    !, T = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(black, A, X, node(red, node(red, B, Y, C), Z, D), T) :-
    !, T = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(black, A, X, node(red, B, Y, node(red, C, Z, D)), T) :-
    !, T = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(O, L, K, R, node(O, L, K, R)).
grow(N, S, T, Z) :-
    ( N =:= 0 -> Z = T ; insert(S, T, U), M is N - 1, R is (S * 1103 + 12345) mod 1000003, grow(M, R, U, Z) ).
size(leaf, 0).
size(node(_, L, _, R), Z) :- size(L, A), size(R, B), Z is A + B + 1.
bench(N, Z) :- grow(N, 1, leaf, T), size(T, Z).
