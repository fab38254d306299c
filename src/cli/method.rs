//! The options that choose a parse table.

use super::exit::Failure;
use crate::tables::Method;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum MethodName {
    /// Strong LL(k), for conjunctive and Boolean grammars too
    Ll,
    /// LR(0)
    Lr0,
    /// SLR(1)
    Slr,
    /// LALR(1), as bison builds it
    Lalr,
    /// Canonical LR(1)
    Lr1,
}

pub(super) fn lookahead(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&k| k > 0)
        .ok_or("give a number of tokens, from 1 on")
}

impl MethodName {
    pub fn with(self, k: Option<usize>) -> Result<Method, Failure> {
        Ok(match (self, k) {
            (MethodName::Ll, k) => Method::Ll(k.unwrap_or(1)),
            (_, Some(_)) => return Err(Failure::saying("-k is only for --method ll")),
            (MethodName::Lr0, None) => Method::Lr0,
            (MethodName::Slr, None) => Method::Slr,
            (MethodName::Lalr, None) => Method::Lalr,
            (MethodName::Lr1, None) => Method::Lr1,
        })
    }
}
