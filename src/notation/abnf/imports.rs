//! Takes rules from other files for the names that the user has bound to them.
//!
//! RFC 9110 has `uri-host = <host, see [URI], Section 3.2.2>`. With `host` or `uri-host` bound to the
//! grammar of URIs, the prose stands for the rule `host` of that file. That rule comes along with all
//! that it uses. One whose name is taken gets the name of its file before its own.

use super::{Rules, statements};
use crate::notation::draft::Draft;
use crate::notation::expression::{Definition, Expr, Form};
use crate::notation::hints::Binding;
use crate::notation::{Code, Open};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

struct Importer<'a> {
    bindings: &'a [Binding],
    /// The rules of each file that could be read.
    files: FxHashMap<&'a str, Rules>,
    /// The name here of each rule that was asked for, by its file and its first definition there.
    names: FxHashMap<(&'a str, usize), String>,
    /// The names that are in use, in small letters.
    taken: FxHashSet<String>,
    /// The definitions whose bodies are still to be gone through, each with its file.
    pending: Vec<(&'a str, Definition)>,
    used: FxHashSet<&'a str>,
}

impl<'a> Importer<'a> {
    /// The name here of a rule of another file.
    fn import(&mut self, file: &'a str, rule: usize) -> Option<String> {
        if let Some(known) = self.names.get(&(file, rule)) {
            return Some(known.clone());
        }
        let definitions = &self.files.get(file)?.definitions;
        let own = &definitions.get(rule)?.name;
        let stem = Path::new(file).file_stem()?.to_string_lossy();
        let mut name = own.clone();
        while !self.taken.insert(name.to_ascii_lowercase()) {
            name = format!("{stem}-{name}");
        }
        let parts = definitions.iter().filter(|it| it.name == *own);
        self.pending.extend(parts.map(|it| {
            (
                file,
                Definition {
                    name: name.clone(),
                    ..it.clone()
                },
            )
        }));
        self.names.insert((file, rule), name.clone());
        Some(name)
    }

    /// The rule that stands for prose, or for a name without rules, in the rule `head`.
    fn bound(&mut self, written: &str, head: &str) -> Option<String> {
        let inner = written.trim_matches(['<', '>']);
        let first_word = inner.split([' ', ',']).next().unwrap_or(inner);
        let is_prose = inner != written;
        let names = [inner, first_word, if is_prose { head } else { inner }];
        let is_named = |binding: &&Binding| {
            names
                .iter()
                .any(|it| it.eq_ignore_ascii_case(binding.name.trim_matches(['<', '>'])))
        };
        let binding = self.bindings.iter().find(is_named)?;
        self.used.insert(&binding.name);
        let rules = self.files.get(binding.file.as_str())?;
        // A file without a rule of that name is meant as a whole.
        self.import(
            &binding.file,
            names.iter().find_map(|name| rules.find(name)).unwrap_or(0),
        )
    }
}

/// Binds the names in the rules of the main text, and adds the rules that this needs.
pub(super) fn bind(rules: &mut Rules, main_length: usize, open: Open, draft: &mut Draft) {
    let bindings = std::mem::take(&mut draft.bindings);
    let mut importer = Importer {
        bindings: &bindings,
        files: FxHashMap::default(),
        names: FxHashMap::default(),
        taken: rules.first.keys().cloned().collect(),
        pending: Vec::new(),
        used: FxHashSet::default(),
    };
    for Binding { file, .. } in &bindings {
        if !importer.files.contains_key(file.as_str())
            && let Some((text, base)) = draft.open_named_file(file, main_length, open)
        {
            let read = statements(&text, base, draft);
            importer.files.insert(file, Rules::of(read, draft));
        }
    }
    for Definition {
        name: head, body, ..
    } in &mut rules.definitions
    {
        body.resolve(&mut |part: &Expr| match &part.form {
            Form::Name(name) if !rules.first.contains_key(&name.to_ascii_lowercase()) => {
                importer.bound(name, head).map(Form::Name)
            }
            _ => None,
        });
    }
    while let Some((file, mut definition)) = importer.pending.pop() {
        definition.body.resolve(&mut |part: &Expr| {
            let Form::Name(name) = &part.form else {
                return None;
            };
            match importer.files.get(file)?.find(name) {
                Some(rule) => importer.import(file, rule),
                None => importer.bound(name, &definition.name),
            }
            .map(Form::Name)
        });
        rules.push(definition);
    }
    for Binding { name, .. } in bindings
        .iter()
        .filter(|it| !importer.used.contains(it.name.as_str()))
    {
        draft.warn(Code::IdleDirective, 0..0, format!("`{name}` is bound to another file, but is neither prose nor a name without rules"))
            .help("name the first word of the prose, or the rule that it stands in");
    }
}
