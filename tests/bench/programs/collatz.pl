next(N, M) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ).
len(N, Z) :- ( N =:= 1 -> Z = 1 ; next(N, M), len(M, Y), Z is 1 + Y ).
longest(N, S, Z) :- ( N =:= 0 -> Z = S ; len(N, L), ( S > L -> T = S ; T = L ), M is N - 1, longest(M, T, Z) ).
bench(N, Z) :- longest(N, 0, Z).
