pick([X|U], X, U).
pick([Y|U], X, [Y|V]) :- pick(U, X, V).
sum(K) :- pick([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], A, U1), A > 0,
    pick(U1, B, U2), pick(U2, C, U3), pick(U3, D, U4), D > 0, pick(U4, E, U5), pick(U5, F, U6), pick(U6, G, _),
    K is 100 * A + 10 * B + C,
    K + 100 * D + 10 * E + C =:= 1000 * F + 100 * G + 10 * A + E.
count(N, N) :- N > 0.
count(N, K) :- N > 1, M is N - 1, count(M, K).
bench(N, K) :- count(N, _), sum(K), K < 0, !.
bench(N, N).
