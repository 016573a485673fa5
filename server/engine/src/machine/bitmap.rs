/// A set of small numbers, which grows as needed.
#[derive(Clone, Default)]
pub(super) struct Bitmap(Vec<u64>);

impl Bitmap {
    pub fn with_capacity(bits: usize) -> Bitmap {
        Bitmap(vec![0; bits / 64 + 1])
    }

    #[inline(always)]
    pub fn contains(&self, bit: usize) -> bool {
        self.0.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// Returns whether the number is new to the set.
    #[inline(always)]
    pub fn insert(&mut self, bit: usize) -> bool {
        if bit / 64 >= self.0.len() {
            self.0.resize(bit / 64 + 1, 0);
        }
        let word = &mut self.0[bit / 64];
        let before = *word;
        *word |= 1 << (bit % 64);
        *word != before
    }

    pub fn remove(&mut self, bit: usize) {
        self.0[bit / 64] &= !(1 << (bit % 64));
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// Calls `visit` with each number, in rising order.
    #[inline(always)]
    pub fn for_each(&self, visit: impl FnMut(usize)) {
        self.for_each_from(0, visit)
    }

    /// `first` is a multiple of 64.
    #[inline(always)]
    pub fn for_each_from(&self, first: usize, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate().skip(first / 64) {
            let mut rest = word;
            while rest != 0 {
                visit(index * 64 + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }
}
