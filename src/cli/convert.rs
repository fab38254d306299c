//! `gramscope convert`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::{Loaded, Session};
use crate::export;
use crate::grammar::{Capability, Grammar};
use crate::notation::{print, write};
use crate::present::advice;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// This program's own notation
    Gram,
    /// NLTK's, for context-free grammars
    Nltk,
    /// JFLAP's, for context-free and unrestricted grammars and pushdown automata, over single characters
    Jflap,
    /// The ABNF of RFC 5234, for context-free grammars without a lexer
    Abnf,
    /// The W3C's EBNF, with tokens after @terminals
    Ebnf,
    /// bison's, for context-free grammars
    Yacc,
    /// A LaTeX document
    Latex,
    /// The control graph of a programmed grammar, for Graphviz
    Dot,
    /// The control graph of a programmed grammar, as a picture
    Svg,
    /// Railroad diagrams: one page of HTML, or with --rule one picture
    Railroad,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope convert lesson.jff --to gram\n  gramscope convert \
                  ww.gram --to dot | dot -Tpdf > control.pdf"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The notation to print
    #[arg(long, value_enum)]
    to: Target,
    /// Draw only the railroad diagram of this nonterminal, as SVG
    #[arg(long, value_name = "X")]
    rule: Option<String>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = &loaded.grammar;
    if arguments.rule.is_some() && !matches!(arguments.to, Target::Railroad) {
        return Err(Failure::saying(
            "--rule chooses one railroad diagram; add `--to railroad`, or leave it out",
        ));
    }
    let printed = match arguments.to {
        Target::Railroad => railroad(&loaded, arguments.rule.as_deref()),
        Target::Gram => write::lexis::check_printable(grammar)
            .map(|()| format!("{grammar}{}", print::examples(&loaded.reading)))
            .map_err(|why| why.to_string()),
        Target::Abnf => write::grammar_abnf(grammar).map_err(|why| why.to_string()),
        Target::Ebnf => write::grammar_ebnf(grammar).map_err(|why| why.to_string()),
        Target::Yacc => write::grammar_yacc(grammar).map_err(|why| why.to_string()),
        Target::Nltk => export::grammar_nltk(grammar).map_err(|why| why.to_string()),
        Target::Jflap => export::grammar_jflap(grammar).map_err(|why| why.to_string()),
        Target::Latex => Ok(export::grammar_latex(grammar)),
        Target::Dot => control_graph(grammar, export::control_dot),
        Target::Svg => control_graph(grammar, export::control_svg),
    };
    let printed = printed.map_err(Failure::Message)?;
    for loss in losses(grammar, arguments.to) {
        output::remark("warning", &loss);
    }
    output::finish(&printed, Exit::Yes)
}

fn railroad(loaded: &Loaded, rule: Option<&str>) -> Result<String, String> {
    let grammar = &loaded.grammar;
    grammar
        .require(Capability::Trees)
        .map_err(|refusal| refusal.to_string())?;
    let Some(name) = rule else {
        let title = Path::new(&loaded.file.name).file_name().unwrap_or_default();
        return Ok(export::railroad::page(grammar, &title.to_string_lossy()));
    };
    let head = grammar.starting_at(name)?.start();
    Ok(export::railroad::svg(grammar, grammar.written_head(head)))
}

fn losses(grammar: &Grammar, target: Target) -> Vec<String> {
    match target {
        Target::Gram | Target::Dot | Target::Svg | Target::Railroad => Vec::new(),
        Target::Latex => Vec::from_iter(
            write::lexis::check_printable(grammar)
                .err()
                .map(|why| format!("the lexer is lost, so the document does not read back: {why}")),
        ),
        Target::Yacc => {
            let mut losses = advice::losses(grammar, true, false);
            if grammar.lexer().is_some() && !grammar.written().has_nominal_tokens {
                losses.push(
                    "the lexer is lost: yacc only declares tokens, and their patterns are comments"
                        .to_owned(),
                );
            }
            losses
        }
        Target::Nltk | Target::Jflap | Target::Abnf | Target::Ebnf => {
            advice::losses(grammar, false, false)
        }
    }
}

fn control_graph(
    grammar: &Grammar,
    draw: fn(&Grammar) -> Option<String>,
) -> Result<String, String> {
    grammar
        .require(Capability::ControlGraph)
        .map_err(|refusal| refusal.to_string())?;
    Ok(draw(grammar).unwrap_or_default())
}
