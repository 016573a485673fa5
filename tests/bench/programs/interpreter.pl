lookup([entry(A, V)|E], K, Z) :- ( K == A -> Z = V ; lookup(E, K, Z) ).
store([entry(A, V)|E], K, N, F) :- ( K == A -> F = [entry(K, N)|E] ; F = [entry(A, V)|G], store(E, K, N, G) ).
value(number(N), _, N).
value(name(K), E, N) :- lookup(E, K, N).
value(plus(A, B), E, N) :- value(A, E, X), value(B, E, Y), N is X + Y.
value(times(A, B), E, N) :- value(A, E, X), value(B, E, Y), N is X * Y.
value(modulo(A, B), E, N) :- value(A, E, X), value(B, E, Y), N is X mod Y.
run(set(K, A), E, F) :- value(A, E, N), store(E, K, N, F).
run(seq(A, B), E, G) :- run(A, E, F), run(B, F, G).
run(while(C, A), E, G) :- value(C, E, N), ( N > 0 -> run(A, E, F), run(while(C, A), F, G) ; G = E ).
bench(N, Z) :-
    Step = set(sum, modulo(plus(times(name(sum), number(31)), name(i)), number(1000003))),
    run(while(name(i), seq(Step, set(i, plus(name(i), number(-1))))), [entry(sum, 0), entry(i, N)], E),
    lookup(E, sum, Z).
