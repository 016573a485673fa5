hanoi(0, _, _, _, U, U) :- !.
hanoi(N, A, B, C, U, W) :- M is N - 1, hanoi(M, A, C, B, U, [move(A, B)|V]), hanoi(M, C, B, A, V, W).
count([], S, S).
count([_|U], S, Z) :- T is S + 1, count(U, T, Z).
bench(N, Z) :- hanoi(N, left, right, middle, U, []), count(U, 0, Z).
