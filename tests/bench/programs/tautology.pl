among(K, [X|U]) :- ( K == X -> true ; among(K, U) ).
holds(letter(K), U) :- among(K, U).
holds(neg(A), U) :- \+ holds(A, U).
holds(both(A, B), U) :- holds(A, U), holds(B, U).
holds(either(A, B), U) :- ( holds(A, U) -> true ; holds(B, U) ).
chain(N, A) :- ( N =:= 1 -> A = letter(1) ; M is N - 1, chain(M, B), A = either(both(letter(N), neg(letter(M))), neg(B)) ).
count(N, A, U, Z) :-
    ( N > 0 -> M is N - 1, count(M, A, U, X), count(M, A, [N|U], Y), Z is X + Y ; holds(A, U) -> Z = 1 ; Z = 0 ).
bench(N, Z) :- chain(N, A), count(N, A, [], Z).
