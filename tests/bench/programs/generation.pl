:- table same/3.
person(N, X) :- N > 0, X is N - 1.
person(N, X) :- N > 1, M is N - 1, person(M, X).
parent(X, A) :- X > 0, A is (X - 1) // 2.
child(N, A, X) :- ( X is 2 * A + 1 ; X is 2 * A + 2 ), X < N.
same(_, X, X).
same(N, X, Y) :- parent(X, A), same(N, A, B), child(N, B, Y).
bench(N, X) :- person(N, X), same(N, X, Y), X + Y < 0, !.
bench(N, N).
