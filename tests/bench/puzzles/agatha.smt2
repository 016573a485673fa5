; The twin of agatha.tablog. Z3 gives no answer for a variable, so it is asked about the culprit by name.
(declare-sort Person 0)
(declare-const agatha Person) (declare-const butler Person) (declare-const charles Person)
(assert (distinct agatha butler charles))
(declare-fun resident (Person) Bool) (declare-fun killed (Person Person) Bool)
(declare-fun hates (Person Person) Bool) (declare-fun richer (Person Person) Bool)

(assert (forall ((z Person)) (= (resident z) (or (= z agatha) (= z butler) (= z charles)))))
(assert (or (killed agatha agatha) (killed butler agatha) (killed charles agatha)))
(assert (forall ((x Person) (y Person))
  (=> (and (resident x) (resident y) (killed x y)) (and (hates x y) (not (richer x y))))))
(assert (forall ((x Person)) (=> (and (resident x) (hates agatha x)) (not (hates charles x)))))
(assert (forall ((x Person)) (=> (and (resident x) (distinct x butler)) (hates agatha x))))
(assert (forall ((x Person)) (=> (and (resident x) (not (richer x agatha))) (hates butler x))))
(assert (forall ((x Person)) (=> (and (resident x) (hates agatha x)) (hates butler x))))
(assert (forall ((x Person)) (=> (resident x) (not (and (hates x agatha) (hates x butler) (hates x charles))))))

(assert (not (killed agatha agatha)))
(check-sat)
