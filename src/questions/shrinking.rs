//! Makes a witness shorter, by leaving out runs of its tokens.

use crate::budget::Stop;
use crate::grammar::Terminal;

pub(super) struct Shrinking {
    /// So many tokens in a row are left out at most.
    pub longest_cut: usize,
    pub most_tries: usize,
    /// No shorter word is tried.
    pub least_length: usize,
}

impl Shrinking {
    /// Offers ever shorter words to `is_witness`, which keeps those that it wants. Long cuts come first.
    pub fn run(
        &self,
        mut word: Vec<Terminal>,
        mut is_witness: impl FnMut(&[Terminal]) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let mut tries = 0..self.most_tries;
        for length in (1..=self.longest_cut).rev() {
            let mut at = 0;
            while at + length <= word.len()
                && word.len() - length >= self.least_length
                && tries.next().is_some()
            {
                let shorter = [&word[..at], &word[at + length..]].concat();
                if is_witness(&shorter)? {
                    word = shorter;
                } else {
                    at += 1;
                }
            }
        }
        Ok(())
    }
}
