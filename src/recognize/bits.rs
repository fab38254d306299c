//! Operations on rows of bits. The long ones are compiled once for each family of vector
//! instructions, and the first call picks the best that the processor has.
#![allow(
    unsafe_code,
    reason = "`multiversion` calls a version only after it has detected its instructions"
)]

use multiversion::multiversion;

/// Below so many words, the call through the table of versions costs more than vectors save.
const VECTORS_FROM: usize = 12;

/// The positions of the set bits, highest first.
#[inline]
pub(crate) fn descending(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let top = bits.checked_ilog2()?;
        bits ^= 1 << top;
        Some(top as usize)
    })
}

#[inline]
pub(super) fn or_into(target: &mut [u64], source: &[u64]) {
    if source.len() < VECTORS_FROM {
        target
            .iter_mut()
            .zip(source)
            .for_each(|(word, bits)| *word |= bits);
    } else {
        or_into_wide(target, source);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn or_into_wide(target: &mut [u64], source: &[u64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(word, bits)| *word |= bits);
}

/// A row seen from some bit on. It must have one word more than is read from it.
#[derive(Clone, Copy)]
pub(super) struct Shifted<'a> {
    words: &'a [u64],
    shift: u32,
}

impl<'a> Shifted<'a> {
    pub fn new(row: &'a [u64], from_bit: usize) -> Self {
        Shifted {
            words: &row[from_bit / 64..],
            shift: (from_bit % 64) as u32,
        }
    }

    #[inline(always)]
    fn read(self, count: usize) -> impl Iterator<Item = u64> + 'a {
        let pairs = self.words[..count].iter().zip(&self.words[1..=count]);
        // The higher word is shifted in two steps, since one shift by 64 would overflow.
        pairs.map(move |(low, high)| (low >> self.shift) | ((high << 1) << (63 - self.shift)))
    }
}

/// `target |= a & b & c`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn or_product(target: &mut [u64], a: Shifted, b: Shifted, c: Shifted) {
    let count = target.len();
    for (((word, a), b), c) in target
        .iter_mut()
        .zip(a.read(count))
        .zip(b.read(count))
        .zip(c.read(count))
    {
        *word |= a & b & c;
    }
}

/// `target &= (a & b & c) ^ flip`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn and_product(target: &mut [u64], a: Shifted, b: Shifted, c: Shifted, flip: u64) {
    let count = target.len();
    for (((word, a), b), c) in target
        .iter_mut()
        .zip(a.read(count))
        .zip(b.read(count))
        .zip(c.read(count))
    {
        *word &= (a & b & c) ^ flip;
    }
}
