//! A map for the answers that are asked for at every token.

use super::lists::SPREAD;
use rustc_hash::FxHashMap;

const FRONT_BITS: u32 = 11;

/// No key has all its bits set.
const NO_KEY: u64 = u64::MAX;

/// A small table with one place for each key stands before the map. It answers with one comparison.
pub(super) struct Memo<Value> {
    front: Box<[(u64, Value); 1 << FRONT_BITS]>,
    all: FxHashMap<u64, Value>,
}

#[inline]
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
    pub fn get(&mut self, key: u64) -> Option<Value> {
        match self.front[place(key)] {
            (known, value) if known == key => Some(value),
            _ => self.fetch(key),
        }
    }

    #[cold]
    fn fetch(&mut self, key: u64) -> Option<Value> {
        let value = *self.all.get(&key)?;
        self.front[place(key)] = (key, value);
        Some(value)
    }

    pub fn insert(&mut self, key: u64, value: Value) -> Value {
        self.front[place(key)] = (key, value);
        self.all.insert(key, value);
        value
    }
}
