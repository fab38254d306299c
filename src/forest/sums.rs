//! The arithmetic of counting on highly ambiguous input. `S -> SS | a` on 200 tokens makes over a
//! million small products, so looking each factor up in a map and allocating each product would
//! take nearly all of the time.

use super::Count;
use crate::recognize::trie::Slot;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Longer factors are left to the library, which has better than quadratic ways.
const MAX_SHORT_DIGITS: usize = 32;

/// A number that products are added to in place.
#[derive(Default)]
pub(super) struct Sum {
    /// The least significant first.
    pub digits: Vec<u64>,
    pub is_infinite: bool,
}

impl Sum {
    #[inline]
    pub fn add_product(&mut self, one: &[u64], other: &[u64]) {
        // With a zero digit above the product and the sum, no carry can get lost.
        if self.digits.len() <= one.len() + other.len() || self.digits.last() != Some(&0) {
            self.digits
                .resize(self.digits.len().max(one.len() + other.len()) + 1, 0);
        }
        for (shift, &factor) in one.iter().enumerate() {
            let (lower, upper) = self.digits[shift..].split_at_mut(other.len());
            let mut carry = 0;
            for (own, &digit) in lower.iter_mut().zip(other) {
                (*own, carry) = factor.carrying_mul_add(digit, *own, carry);
            }
            for own in upper {
                let overflows;
                (*own, overflows) = own.overflowing_add(carry);
                if !overflows {
                    break;
                }
                carry = 1;
            }
        }
    }

    pub fn count(&self) -> Count {
        if self.is_infinite {
            return Count::Infinite;
        }
        let halves = self
            .digits
            .iter()
            .flat_map(|&digit| [digit as u32, (digit >> 32) as u32]);
        Count::Finite(BigUint::new(halves.collect()))
    }
}

/// The counts of the vertices of one slot that share one end, by the length of their substrings.
#[derive(Default)]
pub(super) struct Fan {
    digits: Vec<u64>,
    /// It is empty for a count that is not known here.
    places: Vec<Range<u32>>,
}

impl Fan {
    #[inline]
    pub fn get(&self, length: usize) -> Option<&[u64]> {
        let place = self.places.get(length).filter(|place| !place.is_empty())?;
        self.digits.get(place.start as usize..place.end as usize)
    }

    /// Keeps a count if it is short and new, and gives the bytes that this took.
    pub fn keep(&mut self, length: usize, count: &BigUint) -> usize {
        if self.get(length).is_some() || count.iter_u64_digits().len() > MAX_SHORT_DIGITS {
            return 0;
        }
        let size = |fan: &Fan| size_of_val(&fan.digits[..]) + size_of_val(&fan.places[..]);
        let before = size(self);
        let start = self.digits.len() as u32;
        self.digits.extend(count.iter_u64_digits());
        self.places.resize(self.places.len().max(length + 1), 0..0);
        self.places[length] = start..self.digits.len() as u32;
        size(self) - before
    }
}

/// The splits of a vertex pair a fan that shares its start with a fan that shares its end.
#[derive(Default)]
pub(super) struct Fans {
    pub by_start: FxHashMap<(Slot, usize), Fan>,
    pub by_end: FxHashMap<(Slot, usize), Fan>,
}
