randoms(N, S, L) :-
    ( N =:= 0 -> L = [] ; X is S mod 4, L = [X|T], M is N - 1, R is (S * 1103 + 12345) mod 1000003, randoms(M, R, T) ).
from(A, N, L) :- ( A > N -> L = [] ; L = [A|T], B is A + 1, from(B, N, T) ).
row([], _, _, C, [C]).
row([Y|V], X, [A, B|R], C, [C|T]) :-
    ( X =:= Y -> E = A ; E is A + 1 ), ( B < C -> F is B + 1 ; F is C + 1 ), ( F < E -> D = F ; D = E ),
    row(V, X, [B|R], D, T).
rows([], _, R, R).
rows([X|U], V, [A|R], Z) :- C is A + 1, row(V, X, [A|R], C, S), rows(U, V, S, Z).
final([X|U], Z) :- ( U == [] -> Z = X ; final(U, Z) ).
bench(N, Z) :- randoms(N, 1, U), randoms(N, 2, V), from(0, N, R), rows(U, V, R, S), final(S, Z).
