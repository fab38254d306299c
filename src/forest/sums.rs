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

/// A number that products are added to in place. Carries wait until the end.
#[derive(Default)]
pub(super) struct Sum {
    /// For each place, the least significant first, the sum of the digits that were put there.
    /// Fewer than 2⁶⁴ digits of 64 bits cannot overflow it.
    places: Vec<u128>,
    pub is_infinite: bool,
}

impl Sum {
    #[inline(always)]
    pub fn add_product(&mut self, one: &[u64], other: &[u64]) {
        if self.places.len() < one.len() + other.len() {
            self.places.resize(one.len() + other.len(), 0);
        }
        let (short, long) = if one.len() < other.len() {
            (one, other)
        } else {
            (other, one)
        };
        for (shift, &factor) in short.iter().enumerate() {
            let places = &mut self.places[shift..=shift + long.len()];
            let mut carry = 0;
            for (place, &digit) in places.iter_mut().zip(long) {
                let (low, high) = factor.carrying_mul(digit, carry);
                *place += u128::from(low);
                carry = high;
            }
            places[long.len()] += u128::from(carry);
        }
    }

    pub fn count(&self) -> Count {
        if self.is_infinite {
            return Count::Infinite;
        }
        let mut halves = Vec::with_capacity(2 * (self.places.len() + 1));
        let mut carry = 0;
        for place in self.places.iter().chain(&[0]) {
            carry += place;
            halves.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= u64::BITS;
        }
        Count::Finite(BigUint::new(halves))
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
