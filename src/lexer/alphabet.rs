//! Cuts the characters into the sets that no class tells apart.
//!
//! With the classes `[a-z]` and `[a-f0-9]` and the character `e`, those sets are `[0-9]`, `[a-df]`,
//! `e` and `[g-z]`. Each is one terminal, so a class of any size costs only as many rules as it has
//! such *atoms*.

use super::CharSet;
use rustc_hash::FxHashMap;

/// An atom with more ranges than this is named by the classes that make it, if that is shorter.
const FEW_RANGES: usize = 6;
const NO_ATOM: u32 = u32::MAX;

/// A set with the name that it is shown and printed by: its one character, or a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub name: String,
    pub set: CharSet,
}

impl Class {
    pub fn of(set: CharSet) -> Self {
        let name = set.only().map_or_else(|| set.spelled(), String::from);
        Class { name, set }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    atoms: Vec<Class>,
    by_name: FxHashMap<String, usize>,
    /// The code points at which a class begins or ends, and the atom from each to the next.
    cuts: Vec<u32>,
    atom_after_cut: Vec<u32>,
    ascii: [u32; 128],
}

/// The pieces between two neighbouring cuts that a set covers.
fn pieces<'a>(set: &'a CharSet, cuts: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
    let place = |code: u32| cuts.partition_point(|&cut| cut < code);
    let all = set.ranges().flat_map(move |range| {
        place(u32::from(*range.start()))..place(u32::from(*range.end()) + 1)
    });
    // The piece of the surrogates has no characters.
    all.filter(|&piece| char::from_u32(cuts[piece]).is_some())
}

/// The atom as an intersection and difference of classes: `[[\p{L}]--[a-z]]`.
fn formula(atom: &CharSet, classes: &[Class]) -> String {
    let holds_it = |class: &&Class| !class.set.clone().intersection(atom).is_empty();
    let (around, apart): (Vec<&Class>, Vec<&Class>) = classes.iter().partition(holds_it);
    let mut so_far = CharSet::all();
    let mut text = String::new();
    for class in around {
        let narrower = so_far.clone().intersection(&class.set);
        if narrower.len() < so_far.len() || text.is_empty() {
            text += if text.is_empty() { "" } else { "&&" };
            text += &class.name;
            so_far = narrower;
        }
    }
    let (singles, wide): (Vec<&Class>, Vec<&Class>) = apart
        .into_iter()
        .partition(|class| class.set.only().is_some());
    for class in wide {
        let narrower = so_far.clone().minus(&class.set);
        if narrower.len() < so_far.len() {
            text += &format!("--{}", class.name);
            so_far = narrower;
        }
    }
    let letters: CharSet = singles
        .iter()
        .flat_map(|class| class.set.ranges())
        .collect();
    let letters = letters.intersection(&so_far);
    if !letters.is_empty() {
        text += &format!("--{}", letters.spelled());
    }
    format!("[{text}]")
}

impl Alphabet {
    pub fn new(classes: &[Class]) -> Self {
        let mut cuts = vec![0, 0xd800, 0xe000, u32::from(char::MAX) + 1];
        for range in classes.iter().flat_map(|class| class.set.ranges()) {
            cuts.extend([u32::from(*range.start()), u32::from(*range.end()) + 1]);
        }
        cuts.sort_unstable();
        cuts.dedup();

        // Each class in turn splits the groups that it covers a part of.
        let mut groups = vec![0_usize; cuts.len()];
        let mut group_count = 0;
        for class in classes {
            let mut successors = FxHashMap::default();
            for piece in pieces(&class.set, &cuts) {
                groups[piece] = *successors.entry(groups[piece]).or_insert_with(|| {
                    group_count += 1;
                    group_count
                });
            }
        }

        let mut numbers = FxHashMap::default();
        let mut sets: Vec<CharSet> = Vec::new();
        let mut atom_after_cut = vec![NO_ATOM; cuts.len()];
        for (piece, &group) in groups.iter().enumerate().filter(|(_, group)| **group != 0) {
            let atom = *numbers.entry(group).or_insert(sets.len());
            let letters = CharSet::of_codes(cuts[piece], cuts[piece + 1] - 1);
            match sets.get_mut(atom) {
                Some(set) => set.0.union(&letters.0),
                None => sets.push(letters),
            }
            atom_after_cut[piece] = atom as u32;
        }

        let mut alphabet = Alphabet {
            atoms: sets.into_iter().map(Class::of).collect(),
            by_name: FxHashMap::default(),
            cuts,
            atom_after_cut,
            ascii: [NO_ATOM; 128],
        };
        alphabet.ascii = std::array::from_fn(|code| alphabet.search(code as u32));
        alphabet.name_atoms(classes);
        alphabet
    }

    fn name_atoms(&mut self, classes: &[Class]) {
        for atom in self
            .atoms
            .iter_mut()
            .filter(|atom| atom.set.ranges().len() > FEW_RANGES)
        {
            let formula = formula(&atom.set, classes);
            if formula.len() < atom.name.len() {
                atom.name = formula;
            }
        }
        // A class that is one atom lends it the name that it was written by.
        for class in classes
            .iter()
            .rev()
            .filter(|class| class.set.only().is_none())
        {
            if let [only] = self.atoms_of(&class.set)[..] {
                self.atoms[only].name.clone_from(&class.name);
            }
        }
        self.by_name = self
            .atoms
            .iter()
            .map(|atom| atom.name.clone())
            .zip(0..)
            .collect();
    }

    fn search(&self, code: u32) -> u32 {
        self.atom_after_cut[self.cuts.partition_point(|&cut| cut <= code) - 1]
    }

    pub fn atoms(&self) -> &[Class] {
        &self.atoms
    }

    pub fn named(&self, name: &str) -> Option<&CharSet> {
        Some(&self.atoms[*self.by_name.get(name)?].set)
    }

    #[inline]
    pub fn atom_of(&self, letter: char) -> Option<usize> {
        let atom = self
            .ascii
            .get(letter as usize)
            .copied()
            .unwrap_or_else(|| self.search(letter.into()));
        (atom != NO_ATOM).then_some(atom as usize)
    }

    /// The atoms that make up one of the classes.
    pub fn atoms_of(&self, set: &CharSet) -> Vec<usize> {
        let atoms = pieces(set, &self.cuts).map(|piece| self.atom_after_cut[piece]);
        let mut atoms: Vec<usize> = atoms
            .filter(|&atom| atom != NO_ATOM)
            .map(|atom| atom as usize)
            .collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}
