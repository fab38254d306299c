//! The pickers of commands, themes and exports.

use super::picker::{Entry, Picker, Preview};
use crate::samples::{SAMPLES, Sample};
use crate::tui::config::{Binding, Scope, THEMES};
use crate::tui::workspace::{Destination, Figure, FileCommand, Location, Message, Then};
use std::rc::Rc;

/// Whether the text has every word of the query.
pub(super) fn fits(query: &str, text: &str) -> bool {
    let text = text.to_lowercase();
    query
        .to_lowercase()
        .split_whitespace()
        .all(|word| text.contains(word))
}

fn sample(sample: &Sample) -> Destination {
    let name = sample.name;
    Destination {
        name: format!("Sample: {name}"),
        note: sample.summary().to_owned(),
        other_names: "open example",
        go: Rc::new(move || FileCommand::Leave(Then::Open(Location::Sample(name))).into()),
    }
}

/// `scopes` are those whose keys work now. Of commands that read the same, the first is offered.
/// Destinations and samples are many, and so appear only once something is typed.
pub fn palette(
    commands: Vec<Binding>,
    mut destinations: Vec<Destination>,
    scopes: [Scope; 3],
) -> Picker {
    destinations.extend(SAMPLES.iter().map(sample));
    let entry = move |binding: &Binding| {
        let mut note = binding.shown(1);
        if !scopes.contains(&binding.scope)
            && ![Scope::BROWSING, Scope::TEXT].contains(&binding.scope)
        {
            note += &format!(" in {}", binding.scope.title);
        }
        Entry::new(
            binding.description,
            &note,
            Message::Run(binding.scope, binding.action),
        )
    };
    Picker::new("Commands", "", move |query| {
        let mut entries: Vec<Entry> = Vec::new();
        for binding in commands.iter().filter(|binding| {
            fits(
                query,
                &format!("{} {}", binding.description, binding.action.other_names()),
            )
        }) {
            if entries
                .iter()
                .all(|known| known.name != binding.description)
            {
                entries.push(entry(binding));
            }
        }
        for Destination {
            name,
            note,
            other_names,
            go,
        } in &destinations
        {
            if !query.trim().is_empty() && fits(query, &format!("{name} {note} {other_names}")) {
                entries.push(Entry::new(name, note, go()));
            }
        }
        // What was typed in full comes first, and then what starts with it.
        let wanted = query.trim().to_lowercase();
        entries.sort_by_key(|entry| {
            let name = entry.name.to_lowercase();
            (
                name != wanted,
                !name.starts_with(&wanted) && !name.ends_with(&format!(": {wanted}")),
            )
        });
        entries
    })
}

pub fn themes(current: &str) -> Picker {
    let search = |query: &str| {
        let fitting = THEMES.iter().filter(|theme| fits(query, theme.name));
        fitting
            .map(|theme| Entry::new(theme.name, theme.summary(), Message::KeepTheme(theme.name)))
            .collect()
    };
    Picker::new("Theme", "", search).with_preview(Preview {
        show: Message::PreviewTheme,
        before: current.to_owned(),
    })
}

pub fn exports(figures: Vec<Figure>) -> Picker {
    Picker::new("Export", "", move |query| {
        let fitting = figures.iter().filter(|figure| fits(query, figure.name));
        fitting
            .map(|figure| Entry::new(figure.name, "", Message::Export(figure.clone())))
            .collect()
    })
}
