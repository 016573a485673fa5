insert(leaf, X, node(leaf, X, leaf)).
insert(node(L, K, R), X, T) :- ( X < K -> T = node(M, K, R), insert(L, X, M) ; T = node(L, K, M), insert(R, X, M) ).
grow(N, S, T, Z) :- ( N =:= 0 -> Z = T ; insert(T, S, U), M is N - 1, R is (S * 1103 + 12345) mod 1000003, grow(M, R, U, Z) ).
height(leaf, 0).
height(node(L, _, R), N) :- height(L, A), height(R, B), ( A > B -> N is A + 1 ; N is B + 1 ).
bench(N, Z) :- grow(N, 1, leaf, T), height(T, Z).
