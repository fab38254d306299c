//! The command palette and the theme picker.

use super::{Dialog, Entry, Picker};
use crate::files;
use crate::tui::actions::{Action, Binding, Scope};
use crate::tui::app::App;
use crate::tui::panes::Pane;
use crate::tui::theme::THEMES;
use crate::tui::views::View;

/// Whether the text has every word of the query.
pub(in crate::tui) fn fits(query: &str, text: &str) -> bool {
    let text = text.to_lowercase();
    query.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

fn run(app: &mut App, scope: Scope, action: Action) {
    match scope {
        _ if app.scopes().contains(&scope) => {}
        Scope::Transform => app.view = Some(View::Transform),
        Scope::Language => app.view = Some(View::Language),
        Scope::Text => app.go_to(Pane::Grammar),
        Scope::Matrix => app.go_to(Pane::Matrix),
        _ => Pane::ALL.into_iter().find(|pane| pane.scope(app) == scope).into_iter().for_each(|pane| app.go_to(pane)),
    }
    app.act(action, 0);
}

pub(in crate::tui) fn palette(app: &App) -> Dialog {
    let search = |app: &App, query: &str| {
        use Action::*;
        let is_command = |binding: &&Binding| {
            !matches!(
                binding.action,
                Up | Down
                    | Left
                    | Right
                    | PageUp
                    | PageDown
                    | Home
                    | End
                    | Enter
                    | Back
                    | Choose
                    | Palette
                    | CopyOrQuit
            ) && !matches!(binding.action, PanUp | PanDown | PanLeft | PanRight | NextPane | PreviousPane)
                && app.can(binding.scope, binding.action)
        };
        let (scopes, keymap) = (app.scopes(), &app.config.keymap);
        let mut bindings: Vec<&Binding> = Vec::new();
        for binding in keymap
            .within(&scopes)
            .chain(&keymap.bindings)
            .filter(is_command)
            .filter(|binding| fits(query, binding.description))
        {
            if bindings.iter().all(|known| known.description != binding.description) {
                bindings.push(binding);
            }
        }
        let wanted = query.trim().to_lowercase();
        bindings.sort_by_key(|binding| {
            (binding.description.to_lowercase() != wanted, !binding.description.to_lowercase().starts_with(&wanted))
        });
        let entry = |binding: &Binding| {
            let (scope, action) = (binding.scope, binding.action);
            let place = if scopes.contains(&scope) || matches!(scope, Scope::Browsing | Scope::Text) {
                String::new()
            } else {
                format!(" in {}", scope.title())
            };
            Entry::new(binding.description, &format!("{}{place}", binding.shown(1)), move |app| run(app, scope, action))
        };
        bindings.into_iter().map(entry).collect()
    };
    Dialog::Picker(Picker::new("Commands", "", app, search))
}

pub(in crate::tui) fn themes(app: &App) -> Dialog {
    let entry = |&(name, text): &(&'static str, &str)| {
        let about = text.lines().next().unwrap_or("").trim_start_matches("// ");
        Entry::new(name, about.split([',', ':', '.']).next().unwrap_or(""), move |app| keep_theme(app, name))
    };
    let mut picker = Picker::new("Theme", "", app, move |_, query| {
        THEMES.iter().filter(|theme| fits(query, theme.0)).map(entry).collect()
    });
    picker.cursor = THEMES.iter().position(|theme| theme.0 == app.config.theme_name).unwrap_or(0);
    picker.theme_before = Some(app.config.theme_name.clone());
    Dialog::Picker(picker)
}

/// The choice goes to the state directory, since rewriting the user's settings would lose their comments.
fn keep_theme(app: &mut App, name: &str) {
    app.config.use_theme(name);
    app.options.theme = app.options.theme.is_some().then(|| name.to_owned());
    let write = |folder: &std::path::PathBuf| {
        std::fs::create_dir_all(folder).and_then(|()| files::write_atomically(&folder.join("theme"), name.as_bytes()))
    };
    match app.environment.state.as_ref().map(write) {
        Some(Err(error)) => {
            app.complain(format!("The theme is {name} for now, but the choice could not be kept: {error}"))
        }
        _ if app.config.theme_is_set => {
            app.tell(format!("The theme is {name} for now. To keep it, change it in settings.ron."))
        }
        _ => app.tell(format!("The theme is {name}.")),
    }
}
