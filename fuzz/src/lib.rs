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
