ack(M, N, A) :-
    (   M =:= 0 -> A is N + 1
    ;   N =:= 0 -> K is M - 1, ack(K, 1, A)
    ;   K is M - 1, L is N - 1, ack(M, L, B), ack(K, B, A)
    ).
bench(N, A) :- ack(3, N, A).
