among(X, [X|_]).
among(X, [_|U]) :- among(X, U).
before(X, Y, [X, Y|_]).
before(X, Y, [_|U]) :- before(X, Y, U).
beside(X, Y, U) :- ( before(X, Y, U) ; before(Y, X, U) ).
moored(Row) :-
    Row = [boat(_, di, _, _), _, boat(_, _, _, milk), _, _],
    among(boat(red, ann, _, _), Row),
    among(boat(_, bob, cod, _), Row),
    among(boat(green, _, _, rum), Row),
    among(boat(_, cy, _, tea), Row),
    among(boat(_, ed, _, cola), Row),
    among(boat(black, _, eel, _), Row),
    among(boat(_, _, ray, water), Row),
    before(boat(white, _, _, _), boat(green, _, _, _), Row),
    beside(boat(_, _, sole, _), boat(black, _, _, _), Row),
    beside(boat(_, di, _, _), boat(blue, _, _, _), Row),
    among(boat(_, _, tuna, _), Row).
count(N, N) :- N > 0.
count(N, K) :- N > 1, M is N - 1, count(M, K).
bench(N, K) :- count(N, K), moored(_), K < 0, !.
bench(N, N).
