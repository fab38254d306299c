//! Sets of integer vectors of the form "one vector, plus any whole multiples of some others".
//!
//! Karr's algorithm works with such sets over the rationals. Over the integers, as in Granger
//! (1991), they also know remainders: a loop that adds three `T` leaves their number modulo 3
//! alone.
//!
//! A vector `v` is stored as `(1, v)`, and a direction as `(0, d)`. The set is then the vectors of
//! a lattice whose first entry is 1, and joining two sets is putting their generators together.

/// The numbers have outgrown their type, or the work its bound. No claim is made then.
#[derive(Clone, Copy, Debug)]
pub(super) struct TooHard;

pub(super) type Vector = Vec<i64>;

/// The generators are in echelon form: each has its first nonzero entry, which is positive, further
/// right than the one before.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Lattice {
    rows: Vec<Vector>,
}

fn pivot(row: &[i64]) -> Option<usize> {
    row.iter().position(|&entry| entry != 0)
}

/// `row -= factor * other`.
fn subtract(row: &mut [i64], factor: i64, other: &[i64]) -> Result<(), TooHard> {
    if factor != 0 {
        for (entry, &theirs) in row.iter_mut().zip(other) {
            *entry = theirs
                .checked_mul(factor)
                .and_then(|part| entry.checked_sub(part))
                .filter(|&new| new != i64::MIN)
                .ok_or(TooHard)?;
        }
    }
    Ok(())
}

/// Euclid's algorithm on whole rows: `kept` ends with the greatest common divisor in this column,
/// and `cleared` with 0.
fn clear(kept: &mut Vector, cleared: &mut Vector, column: usize) -> Result<(), TooHard> {
    while cleared[column] != 0 {
        let factor = kept[column] / cleared[column];
        subtract(kept, factor, cleared)?;
        std::mem::swap(kept, cleared);
    }
    if kept[column] < 0 {
        kept.iter_mut().for_each(|entry| *entry = -*entry);
    }
    Ok(())
}

impl Lattice {
    /// The set of one vector, which has its leading 1 already.
    pub fn of(point: Vector) -> Self {
        Lattice { rows: vec![point] }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.first().is_none_or(|first| first[0] != 1)
    }

    /// How many numbers it holds, as a measure of the work on it.
    pub fn size(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// Takes multiples of the generators from a vector. It is in the lattice if nothing is left.
    pub fn reduce(&self, vector: &mut [i64]) -> Result<bool, TooHard> {
        let mut column = 0;
        for row in &self.rows {
            column += pivot(&row[column..]).unwrap_or(0);
            let factor = vector[column].div_euclid(row[column]);
            subtract(&mut vector[column..], factor, &row[column..])?;
        }
        Ok(pivot(vector).is_none())
    }

    /// Says whether the lattice has grown.
    fn insert(&mut self, mut vector: Vector) -> Result<bool, TooHard> {
        if self.reduce(&mut vector)? {
            return Ok(false);
        }
        let mut at = 0;
        while let Some(column) = pivot(&vector) {
            at += self.rows[at..]
                .iter()
                .take_while(|row| pivot(row) < Some(column))
                .count();
            if self
                .rows
                .get(at)
                .is_none_or(|row| pivot(row) != Some(column))
            {
                self.rows.insert(at, vec![0; vector.len()]);
            }
            clear(&mut self.rows[at], &mut vector, column)?;
        }
        // Reducing each row by those below keeps the numbers small.
        let mut below = Lattice::default();
        while let Some(mut row) = self.rows.pop() {
            below.reduce(&mut row)?;
            below.rows.insert(0, row);
        }
        *self = below;
        Ok(true)
    }

    /// Adds another set, and says whether this one has grown.
    pub fn join(&mut self, other: &Lattice) -> Result<bool, TooHard> {
        let mut has_grown = false;
        if !other.is_empty() {
            for row in &other.rows {
                has_grown |= self.insert(row.clone())?;
            }
        }
        Ok(has_grown)
    }

    /// Every vector with a direction added.
    pub fn moved(&self, direction: &[i64]) -> Result<Lattice, TooHard> {
        let mut moved = self.clone();
        if let Some(first) = moved.rows.first_mut() {
            let times = first[0];
            subtract(first, -times, direction)?;
        }
        Ok(moved)
    }

    /// The vectors that have 0 in a column.
    pub fn with_zero(&self, column: usize) -> Result<Lattice, TooHard> {
        if self.rows.iter().all(|row| row[column] == 0) {
            return Ok(self.clone());
        }
        let mut rest = Lattice::default();
        let mut carrier = vec![0; self.rows[0].len()];
        for row in &self.rows {
            let mut row = row.clone();
            clear(&mut carrier, &mut row, column)?;
            rest.insert(row)?;
        }
        Ok(rest)
    }

    /// For each of these columns that is no pivot, the factors of an equation that every generator
    /// satisfies. It relates that column to pivots before it.
    pub fn equations(&self, columns: std::ops::Range<usize>) -> Result<Vec<Vector>, TooHard> {
        let pivots: Vec<usize> = self.rows.iter().filter_map(|row| pivot(row)).collect();
        let solve = |free: usize| {
            let mut factors = vec![0_i64; self.rows.first().map_or(0, Vec::len)];
            factors[free] = 1;
            for (row, &own) in self.rows.iter().zip(&pivots).rev() {
                let sum = row
                    .iter()
                    .zip(&factors)
                    .try_fold(0_i64, |sum, (entry, factor)| {
                        sum.checked_add(entry.checked_mul(*factor)?)
                    })
                    .ok_or(TooHard)?;
                let common = gcd(sum, row[own]);
                for factor in &mut factors {
                    *factor = factor.checked_mul(row[own] / common).ok_or(TooHard)?;
                }
                factors[own] = (sum / common).checked_neg().ok_or(TooHard)?;
            }
            Ok(factors)
        };
        columns
            .filter(|column| !pivots.contains(column))
            .map(solve)
            .collect()
    }
}

/// `b` is positive.
fn gcd(a: i64, b: i64) -> i64 {
    let mut pair = (b, a.rem_euclid(b));
    while pair.1 != 0 {
        pair = (pair.1, pair.0 % pair.1);
    }
    pair.0
}
