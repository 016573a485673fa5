rest(N, D, R) :- R is N mod D.
undivided(N, D) :- ( D * D > N -> true ; rest(N, D, R), R =\= 0, E is D + 1, undivided(N, E) ).
prime(N) :- N > 1, undivided(N, 2).
count(N, S, Z) :- ( N =:= 0 -> Z = S ; M is N - 1, ( prime(N) -> T is S + 1 ; T = S ), count(M, T, Z) ).
bench(N, Z) :- count(N, 0, Z).
