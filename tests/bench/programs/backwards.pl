app([], V, V).
app([X|U], V, [X|W]) :- app(U, V, W).
range(N, L) :- ( N =:= 0 -> L = [] ; L = [N|T], M is N - 1, range(M, T) ).
bench(N, X) :- range(N, L), app(_, R, L), app(_, [X|_], R), X < 0, !.
bench(N, N).
