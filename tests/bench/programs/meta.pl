rule_(app([], V, V), yes).
rule_(app([X|U], V, [X|W]), app(U, V, W)).
rule_(rev([], []), yes).
rule_(rev([X|U], W), both(rev(U, V), app(V, [X], W))).
solve(yes).
solve(both(A, B)) :- solve(A), solve(B).
solve(G) :- rule_(G, B), solve(B).
range(N, L) :- ( N =:= 0 -> L = [] ; L = [N|T], M is N - 1, range(M, T) ).
bench(N, X) :- range(N, U), solve(rev(U, [X|_])), !.
