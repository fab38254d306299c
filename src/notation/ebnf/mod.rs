//! EBNF as ISO 14977, Wirth and Go, and the W3C define it.
//!
//! They are told apart by trying each on the rules. A text that fits none is BNF typed by hand, and
//! goes to [`bnf`](super::bnf) with a note.

mod syntax;

use super::draft::Draft;
use super::expression::{Definition, Expr, Form};
use super::{Code, Role, Severity, Span, bnf, idioms, lower, patterns};
use crate::grammar::spelling::line_number;
use crate::lexer::{Fate, Pattern, TokenRule};
use crate::notation::occurrences::Usage;
use rustc_hash::FxHashSet;
use syntax::{File, Flavour};

/// What is skipped between tokens, unless `@pass` says otherwise.
const DEFAULT_PASS: &str = r"[ \t\r\n]+|#[^\r\n]*";

/// How well a text fits a flavour.
struct Fit {
    flavour: Flavour,
    sound: usize,
    failures: usize,
    has_terminals: bool,
    /// The first thing that does not fit.
    misfit: Option<(Span, String)>,
}

impl Fit {
    fn of(text: &str, flavour: Flavour) -> Self {
        let mut scratch = Draft::default();
        let file = syntax::read(text, flavour, &mut scratch);
        let heads: FxHashSet<&str> = file.rules.iter().map(|rule| rule.name.as_str()).collect();
        // `a = b c.` would pass for ISO's, with a name `b c` that has no rule.
        let has_odd_name = |rule: &&Definition| {
            let is_odd =
                |name: &str| name.contains(' ') && !name.starts_with('?') && !heads.contains(name);
            !file.has_commas && rule.body.names().any(is_odd)
        };
        // Where nothing is quoted, `E + T` and `( E )` are made of terminals.
        let mut parts = file.rules.iter().flat_map(|rule| rule.body.all());
        let has_quotes = parts.any(|part| matches!(part.form, Form::Text(_) | Form::Class(_)));
        let odd = if has_quotes || file.terminals.is_some() {
            file.rules.iter().filter(has_odd_name).count()
        } else {
            file.rules.len()
        };
        let errors = scratch.into_diagnostics().into_iter();
        let mut errors = errors.filter(|it| it.severity == Severity::Error);
        let misfit = errors.next().map(|error| (error.span, error.message));
        Fit {
            flavour,
            sound: file.rules.len() - odd,
            failures: file.failures.max(usize::from(misfit.is_some())) + odd,
            has_terminals: file.terminals.is_some(),
            misfit,
        }
    }

    /// Without commas, Wirth's comes before ISO's: only its strings have escapes.
    fn best(text: &str) -> Self {
        let mut best = Fit::of(text, Flavour::W3c);
        for flavour in [Flavour::Wirth, Flavour::Iso] {
            if best.failures == 0 {
                break;
            }
            let other = Fit::of(text, flavour);
            if other.sound > best.sound || (other.sound > 0 && other.failures == 0) {
                best = other;
            }
        }
        best
    }

    /// Whether the misfits are few enough to be slips.
    fn is_near(&self) -> bool {
        self.sound > 0 && (self.has_terminals || self.failures * 4 <= self.sound)
    }
}

/// The name of the flavour, if the text is in one or nearly so.
pub(super) fn evident_flavour(text: &str) -> Option<&'static str> {
    let fit = Fit::best(text);
    fit.is_near().then(|| fit.flavour.name())
}

pub(super) fn read(text: &str, draft: &mut Draft) {
    let fit = Fit::best(text);
    if fit.failures > 0 && !fit.has_terminals {
        if fit.is_near()
            && let Some((span, why)) = &fit.misfit
        {
            let line = line_number(text, span.start);
            let flavour = fit.flavour.name();
            let message =
                format!("this is read as BNF typed by hand, since line {line} is not {flavour}");
            draft.note(Code::Malformed, span.clone(), message).help(why);
        }
        return bnf::read(text, draft);
    }
    let mut file = syntax::read(text, fit.flavour, draft);
    match file.terminals.take() {
        Some((span, terminals)) => add_with_tokens(file, span, &terminals, draft),
        None => {
            if let Some(pass) = &file.pass {
                let message = "`@pass` has no effect, since there are no tokens";
                draft
                    .warn(Code::IdleDirective, pass.span.clone(), message)
                    .help("put `@terminals` above the rules of the tokens");
            }
            idioms::add_over_letters(file.rules, draft);
        }
    }
}

fn add_with_tokens(file: File, span: Span, terminals: &[Definition], draft: &mut Draft) {
    let used: FxHashSet<&str> = file
        .rules
        .iter()
        .flat_map(|rule| rule.body.names())
        .collect();
    draft.vocabulary.has_lexer = true;
    draft.vocabulary.token_names = terminals.iter().map(|rule| rule.name.clone()).collect();
    let heads = lower::heads(&file.rules, draft);
    for (rule, head) in file.rules.iter().zip(heads) {
        let mut body = rule.body.clone();
        body.resolve(&mut |part| resolve(part, draft));
        lower::rules(head, &body, draft);
    }

    let definitions: Vec<&Definition> = terminals.iter().chain(&file.pass).collect();
    for definition in &definitions {
        draft.paint(definition.span.clone(), Role::Terminal);
        draft.mention(&definition.name, definition.span.clone(), Usage::Definition);
        let is_leaf = |part: &&Expr| part.parts().is_empty();
        for leaf in definition.body.all().filter(is_leaf) {
            draft.paint(leaf.span.clone(), Role::Terminal);
            if let Form::Name(name) = &leaf.form {
                draft.mention(name, leaf.span.clone(), Usage::Use);
            }
        }
    }
    let Some(patterns) = patterns::compile(&definitions, draft) else {
        return;
    };
    // Calls go by place, so the named rules come first. Those that are tokens come again after the
    // literals, which win a tie.
    let mut rules = Vec::new();
    let mut tokens = draft.literal_rules();
    for (definition, pattern) in definitions.iter().zip(patterns) {
        let name = definition.name.as_str();
        if used.contains(name) {
            tokens.push(TokenRule::new(name, pattern.clone(), Fate::Token));
        } else if name == "@pass" {
            tokens.push(TokenRule::new("", pattern.clone(), Fate::Skip));
        }
        rules.push(TokenRule::new(name, pattern, Fate::Fragment));
    }
    rules.extend(tokens);
    if file.pass.is_none() {
        rules.extend(Pattern::parse(DEFAULT_PASS).map(|it| TokenRule::new("", it, Fate::Skip)));
    }
    let Some(lexer) = draft.set_lexer(rules, span) else {
        return;
    };
    for definition in terminals {
        if let Some(rule) = lexer.rule_of(&definition.name)
            && !draft.is_stopped()
        {
            draft.check_chance(&lexer, rule, definition.span.clone());
        }
    }
}

fn resolve(part: &Expr, draft: &mut Draft) -> Option<Form> {
    let span = part.span.clone();
    let symbols = match &part.form {
        Form::Text(text) if text.is_empty() => Vec::new(),
        Form::Text(text) => vec![draft.literal(text, span)],
        Form::Name(name) if draft.vocabulary.token_names.contains(name) => {
            vec![draft.token(name, span)]
        }
        _ => return None,
    };
    Some(Form::Symbols(symbols))
}
