//! What is said about a faulty file.

use super::*;

#[test]
fn diagnostics_have_a_place_a_reason_and_a_remedy() {
    use Severity::*;
    let deep = format!("a ::= {}'x'{}", "(".repeat(201), ")".repeat(201));
    let nested = format!("<?xml version=\"1.0\"?>{}", "<a>".repeat(100_000));
    let cases = [
        ("", Error, "", "no rules"),
        ("S -> 'b", Error, "'", "never closed"),
        ("S -> A\nA a\nA -> b", Error, "A a", "no arrow"),
        ("S -> a\nC B -> B C", Error, "C B", "more than one symbol"),
        ("S -> a && b", Error, "&&", "each side"),
        (
            "%acept a\nS -> a",
            Error,
            "%acept",
            "did you mean `%accept`",
        ),
        (
            "%kind regular\nS -> a",
            Error,
            "%kind regular",
            "one of these",
        ),
        ("1: S -> a {9}", Error, "9", "no rule has the label"),
        ("1: S -> a {1}\n1: S -> b {1}", Error, "1", "used twice"),
        ("1: S -> a {1}\nS -> b", Error, "S", "no label"),
        (
            "%kind boolean\nS -> ~T\nT -> S | a",
            Error,
            "~T",
            "S → ~T → S",
        ),
        ("S -> a & ~A S\nA -> ε", Error, "a & ~A S", "own negation"),
        ("a ::= [z-x] 'b'", Error, "[z-x]", "runs backwards"),
        (&deep, Error, "(", "limit of 200"),
        (&nested, Error, "", "limit of 64"),
        ("<?xml version=\"1.0\"?><!DOCTYPE a><a/>", Error, "", "DTD"),
        (
            "<structure><type>turing</type></structure>",
            Error,
            "<type>turing</type>",
            "pushdown",
        ),
        ("S -> aSb | e", Warning, "e", "%empty e"),
        ("S -> aXb", Warning, "X", "no rules"),
        (
            "%kind pda\np, a, ε -> p, ε",
            Error,
            "%kind pda",
            "`%kind pushdown`",
        ),
        (
            "%kind pushdown\np, a, ε -> p, ε # pop it",
            Warning,
            "# pop it",
            "`//`",
        ),
        ("%kind pushdown\np, a, e -> p, A", Warning, "e", "%empty e"),
        (
            "%kind pushdown\n%start qo\nq0, a, ε -> q0, ε",
            Warning,
            "qo",
            "no move leaves",
        ),
        (
            "%kind pushdown\n%accept f\np, a, ε -> f, A",
            Warning,
            "f",
            "%final",
        ),
        (
            "%kind pushdown\n%bottom Z0\np, a, Z0 -> p, AZ\np, b, A -> p, ε",
            Warning,
            "p, a, Z0 -> p, AZ",
            "no move pops",
        ),
        (
            "δ(p,a,Z) = {(p,AZ)}",
            Warning,
            "δ(p,a,Z) = {(p,AZ)}",
            "%kind pushdown",
        ),
        ("%kind unrestricted\nS -> aS | e", Warning, "e", "%empty e"),
        (
            "%kind unrestricted\nS -> a S b | ab",
            Warning,
            "ab",
            "%symbols letters",
        ),
        (
            "%kind contexts\nS -> a & <P\nP -> ε",
            Warning,
            "<P",
            "space after",
        ),
        (
            "%kind scattered\n(S) -> (a) | (b)",
            Error,
            "|",
            "alternatives",
        ),
        (
            "S -> a S b | c # the pairs",
            Warning,
            "# the pairs",
            "%assume remarks",
        ),
        ("S -> a | a", Warning, "a", "repeated"),
        (
            "S -> aSB | aB\nCB -> BC\nB -> b",
            Warning,
            "CB -> BC",
            "unrestricted",
        ),
        (
            "Expr -> Term\nTerm -> Exrp x",
            Warning,
            "Exrp",
            "did you mean `Expr`",
        ),
        ("1: S -> a {}", Warning, "{}", "%last-rule free"),
        (
            "1: S -> a {1}\n2: A -> a {1}",
            Warning,
            "2",
            "never reaches",
        ),
        (
            "a = ? any letter ?, 'b';",
            Warning,
            "? any letter ?",
            "no rules",
        ),
        (
            "S -> A & ~(B C)\nA -> a\nB -> a\nC -> b",
            Warning,
            "(B C)",
            "terminals",
        ),
        ("S -> (a|b)S | ε", Warning, "(a", "%assume no ebnf"),
        ("S -> aSb | \\epsilon", Warning, "\\epsilon", "%empty"),
        ("s -> asb | ab", Warning, "asb", "%symbols letters"),
        ("S -> aSb / c", Note, "/", "%assume slash-bar"),
        ("<e> ::= <e>+<e> | 'a'", Warning, "+", "repetition"),
        ("<e> ::= (<e>) | 'a'", Warning, "(", "grouping"),
        (
            "a ::= 'x'+ | [#x39-#x30]",
            Error,
            "[#x39-#x30]",
            "backwards",
        ),
        ("expr -> Expr x | y", Warning, "Expr", "did you mean `expr`"),
        ("S -> aSb | .", Warning, "aSb", "--from gram"),
        (
            "<structure><type>grammar</type>",
            Error,
            "",
            "XML is broken",
        ),
        ("S -> a ∧ a", Note, "∧", "`&`"),
        ("S -> id | num", Note, "id", "%symbols words"),
        ("F -> ~F | p", Note, "~", "%kind boolean"),
    ];
    for (text, severity, place, words) in cases {
        let reading = detected(text, "txt");
        let fits = |it: &&Diagnostic| {
            it.severity == severity
                && &text[it.span.clone()] == place
                && format!("{it} {}", crate::present::advice::help(it)).contains(words)
        };
        assert!(
            reading.diagnostics.iter().any(|it| fits(&it)),
            "{text}: {:#?}",
            reading.diagnostics
        );
        assert!(reading.diagnostics.iter().all(|it| !it.help.is_empty()));
        assert_eq!(reading.grammar.is_none(), severity == Error);
        if let Some(fix) = reading
            .diagnostics
            .iter()
            .find(fits)
            .and_then(|it| it.fix.as_ref())
        {
            let mended = [&text[..fix.span.start], &fix.text, &text[fix.span.end..]].concat();
            let message = &reading.diagnostics.iter().find(fits).unwrap().message;
            assert!(
                detected(&mended, "txt")
                    .diagnostics
                    .iter()
                    .all(|it| it.message != *message),
                "{mended}"
            );
        }
    }
}

#[test]
fn the_reader_goes_on_after_an_error() {
    let reading = read(
        "S -> 'a\nnonsense\nA B -> c\nT -> a &\n%what",
        Dialect::Gram,
    );
    assert_eq!(
        reading
            .diagnostics
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .count(),
        5
    );
}

#[test]
fn a_books_punctuation_and_indices_are_read_as_meant() {
    let printed = |text| crate::testing::grammar(text).to_string();
    for (typed, meant) in [
        (
            "%kind pushdown\nδ(p, a, ε) = {(p, A)},\nδ(p, b, A) = {(p, ε)}.",
            "%kind pushdown\np, a, ε -> p, A\np, b, A -> p, ε",
        ),
        (
            "%kind pushdown\np, a, ε -> p, A;\np, b, A -> p, B;",
            "%kind pushdown\np, a, ε -> p, A\np, b, A -> p, B",
        ),
        (
            "%kind unrestricted\nS -> S1B\nS1 -> aS1b\nS1B -> a",
            "%kind unrestricted\nS -> S1 B\nS1 -> a S1 b\nS1 B -> a",
        ),
        (
            "%kind unrestricted\nS -> A1\nA1 -> 1A\nA -> ε",
            "%kind unrestricted\nS -> A 1\nA 1 -> 1 A\nA -> ε",
        ),
    ] {
        assert_eq!(printed(typed), printed(meant));
    }
}
