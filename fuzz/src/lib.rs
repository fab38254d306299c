//! What must hold of every reader, whatever the bytes.

use gramscope::grammar::Grammar;
use gramscope::notation::{Dialect, Severity, decode, read};

/// There is a grammar or an error, every place lies in the text, and what is printed reads back.
pub fn check_reader(bytes: &[u8], dialect: Dialect) {
    let Ok((text, _)) = decode(bytes) else { return };
    let reading = read(&text, dialect);
    let has_error = reading.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    assert_eq!(reading.grammar.is_none(), has_error);
    for diagnostic in &reading.diagnostics {
        assert!(text.get(diagnostic.span.clone()).is_some());
        assert!(diagnostic.remedies.iter().all(|remedy| text.get(remedy.fix.span.clone()).is_some()));
    }
    if let Some(grammar) = reading.grammar {
        let again: Grammar = grammar.to_string().parse().expect("a printed grammar reads back");
        assert_eq!(again.rules().len(), grammar.rules().len());
    }
}

/// The bytes are a flex file. If it has no error, it cuts its own text, whatever that is.
pub fn check_scanner(bytes: &[u8]) {
    let Ok((text, _)) = decode(bytes) else { return };
    let reading = gramscope::notation::read_with_scanner("%token A B\n%%\ns : A | B '+' s ;", &text);
    let has_error = reading.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    assert_eq!(reading.grammar.is_none(), has_error);
    if let Some(grammar) = reading.grammar {
        let input = grammar.tokenize(&text).expect("a short text is cut");
        assert!((0..input.len()).map(|at| input.token(at).len()).sum::<usize>() <= text.len());
    }
}
