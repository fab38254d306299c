//! A map for the answers that are asked for at every token.

use super::lists::SPREAD;
use rustc_hash::FxHashMap;

const FRONT_BITS: u32 = 11;

/// No key has all its bits set.
const NO_KEY: u64 = u64::MAX;

/// A small table with one place for each key stands before the map. It answers with one comparison.
///
/// Asking is two calls, `has` and then `get`. An `Option` of the answer would go by way of the
/// stack, and that alone made a step a quarter slower.
pub(super) struct Memo<Value> {
    front: Box<[(u64, Value); 1 << FRONT_BITS]>,
    all: FxHashMap<u64, Value>,
}

#[inline(always)]
fn place(key: u64) -> usize {
    (key.wrapping_mul(SPREAD) >> (64 - FRONT_BITS)) as usize
}

impl<Value: Copy + Default> Memo<Value> {
    pub fn new() -> Self {
        Memo {
            front: Box::new([(NO_KEY, Value::default()); 1 << FRONT_BITS]),
            all: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline(always)]
    pub fn has(&mut self, key: u64) -> bool {
        self.front[place(key)].0 == key || self.fetch(key)
    }

    /// The answer for the key that was last found or inserted.
    #[inline(always)]
    pub fn get(&self, key: u64) -> Value {
        self.front[place(key)].1
    }

    #[cold]
    fn fetch(&mut self, key: u64) -> bool {
        let Some(&value) = self.all.get(&key) else {
            return false;
        };
        self.front[place(key)] = (key, value);
        true
    }

    pub fn insert(&mut self, key: u64, value: Value) {
        self.front[place(key)] = (key, value);
        self.all.insert(key, value);
    }
}
