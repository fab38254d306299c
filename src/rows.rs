//! Many sets of small numbers, each a row of bits.

use crate::graph::components;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub words: Vec<u64>,
    /// The words of one row.
    pub width: usize,
}

/// Adds one row to another, and says whether that has grown.
#[inline]
pub(crate) fn unite(row: &mut [u64], other: &[u64]) -> bool {
    let mut new = 0;
    for (word, bits) in row.iter_mut().zip(other) {
        new |= bits & !*word;
        *word |= bits;
    }
    new != 0
}

/// The members of a row, in order.
pub(crate) fn members(row: &[u64]) -> impl Iterator<Item = usize> + '_ {
    row.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

impl Rows {
    pub fn new(count: usize, width: usize) -> Self {
        Rows {
            words: vec![0; count * width],
            width,
        }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    #[inline]
    pub fn has(&self, row: usize, bit: usize) -> bool {
        self.words[row * self.width + bit / 64] >> (bit % 64) & 1 != 0
    }

    pub fn set(&mut self, row: usize, bit: usize) {
        self.words[row * self.width + bit / 64] |= 1 << (bit % 64);
    }

    pub fn unset(&mut self, row: usize, bit: usize) {
        self.words[row * self.width + bit / 64] &= !(1 << (bit % 64));
    }

    #[inline]
    pub fn add(&mut self, row: usize, other: &[u64]) -> bool {
        unite(self.row_mut(row), other)
    }

    pub fn add_own(&mut self, row: usize, other: usize) -> bool {
        let mut has_grown = false;
        for at in 0..self.width {
            let bits = self.words[other * self.width + at];
            let word = &mut self.words[row * self.width + at];
            has_grown |= bits & !*word != 0;
            *word |= bits;
        }
        has_grown
    }

    /// Makes each row include the rows that its edges lead to, directly or not.
    pub fn close(&mut self, count: usize, edges: &[(usize, usize)]) {
        let component = components(count, edges.iter().copied());
        let mut merged = Rows::new(count, self.width);
        for (row, &number) in component.iter().enumerate() {
            merged.add(number as usize, self.row(row));
        }
        let mut links: Vec<(u32, u32)> = edges
            .iter()
            .map(|&(from, to)| (component[from], component[to]))
            .collect();
        links.sort_unstable();
        links.dedup();
        for (from, to) in links {
            merged.add_own(from as usize, to as usize);
        }
        for (row, &number) in component.iter().enumerate() {
            self.add(row, merged.row(number as usize));
        }
    }
}
