//! The colours of the text: its syntax, its diagnostics, and the rule that is lit.

use crate::notation::{Role, Severity, Site, Span};
use crate::present::rich::Tone;
use crate::tui::config::Part;

use crate::tui::paint::text::Highlight;
use crate::tui::workspace::Context;

/// How a diagnostic is shown: in words, in the text, and in the margin.
pub struct Look {
    pub tone: Tone,
    part: Part,
    pub sign: &'static str,
}

pub fn look(severity: Severity) -> Look {
    match severity {
        Severity::Error => Look {
            tone: Tone::Bad,
            part: Part::Error,
            sign: "✗",
        },
        Severity::Warning => Look {
            tone: Tone::Doubt,
            part: Part::Warning,
            sign: "!",
        },
        Severity::Note => Look {
            tone: Tone::Dim,
            part: Part::Base,
            sign: "·",
        },
    }
}

fn part(role: Role) -> Part {
    match role {
        Role::Nonterminal => Part::Nonterminal,
        Role::Terminal => Part::Terminal,
        Role::Operator => Part::Operator,
        Role::Label | Role::Directive => Part::Label,
        Role::Comment => Part::Comment,
    }
}

/// Where the rule stands that another pane has selected.
pub fn lit_site<'a>(context: &Context<'a>) -> Option<Site<'a>> {
    if context.is_focused {
        return None;
    }
    context
        .analysis
        .fresh_model()?
        .reading
        .source
        .site_of(context.lit_rule()?)
}

/// Its text, if that is in the file in view.
pub fn lit_span(context: &Context) -> Option<Span> {
    Some(
        lit_site(context)
            .filter(|site| site.file == context.file_of(context.shown))?
            .span,
    )
}

/// The rules in view that no example uses, while the user has asked for those.
fn unused<'a>(context: &'a Context, visible: &'a Span) -> impl Iterator<Item = Span> + 'a {
    let known = context
        .board
        .unused
        .iter()
        .zip(context.analysis.fresh_model());
    let sites = known
        .flat_map(|(unused, model)| model.reading.source.rule_sites().zip(&unused.0.is_dimmed));
    let here = sites
        .filter(|(site, is_dimmed)| **is_dimmed && site.file == context.file_of(context.shown));
    here.map(|(site, _)| site.span)
        .filter(|span| span.start <= visible.end && visible.start <= span.end)
}

pub fn highlights(context: &Context, visible: &Span, in_conflict: Vec<Span>) -> Vec<Highlight> {
    let Some(read) = context.reading_of(context.shown) else {
        return Vec::new();
    };
    let (shift, roles) = (&read.shift, read.roles);
    // One comment that starts above the view may reach into it.
    let first = roles
        .partition_point(|(span, _)| shift.place(span.start) < visible.start)
        .saturating_sub(2);
    let mut highlights: Vec<Highlight> = roles[first..]
        .iter()
        .map(|(span, role)| Highlight {
            bytes: shift.span(span),
            look: part(*role),
        })
        .take_while(|highlight| highlight.bytes.start <= visible.end)
        .collect();
    highlights.extend(unused(context, visible).map(|bytes| Highlight {
        bytes,
        look: Part::Dim,
    }));
    highlights.extend(in_conflict.into_iter().map(|bytes| Highlight {
        bytes,
        look: Part::Warning,
    }));
    highlights.extend(lit_span(context).map(|bytes| Highlight {
        bytes,
        look: Part::Lit,
    }));
    for diagnostic in read
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity > Severity::Note)
    {
        let spans = diagnostic
            .related
            .iter()
            .map(|(span, _)| span)
            .chain([&diagnostic.span]);
        highlights.extend(spans.map(|span| Highlight {
            bytes: shift.span(span),
            look: look(diagnostic.severity).part,
        }));
    }
    highlights
}
