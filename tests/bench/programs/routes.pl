road(a, b). road(a, c). road(a, h).
road(b, c). road(b, h). road(b, i).
road(c, d). road(c, a). road(c, j).
road(d, e). road(d, f). road(d, k).
road(e, f). road(e, k). road(e, l).
road(f, g). road(f, d). road(f, a).
road(g, h). road(g, i). road(g, b).
road(h, i). road(h, b). road(h, c).
road(i, j). road(i, g). road(i, d).
road(j, k). road(j, l). road(j, e).
road(k, l). road(k, e). road(k, f).
road(l, a). road(l, j). road(l, g).
route(N, X, Z) :- ( N =:= 0 -> X = Z ; road(X, Y), M is N - 1, route(M, Y, Z) ).
bench(N, 0) :- route(N, a, nowhere), !.
bench(N, N).
