//! What is written in another notation reads back as the same language, or is refused by name.

use super::readers::{ABNF, ANTLR, EBNF, GRAM, YACC, accepts};
use crate::grammar::Grammar;
use crate::notation::write::{Inexpressible, grammar_abnf, grammar_ebnf, grammar_yacc, lexis};
use crate::notation::{Dialect, read};
use crate::testing::{Family, for_all, grammar, grammars, oracle, sample, strings};

type Write = fn(&Grammar) -> Result<String, Inexpressible>;

const WRITERS: [(Dialect, Write); 3] = [
    (Dialect::Abnf, grammar_abnf),
    (Dialect::Ebnf, grammar_ebnf),
    (Dialect::Yacc, grammar_yacc),
];

fn read_back(text: &str, dialect: Dialect) -> Grammar {
    let reading = read(text, dialect);
    reading
        .grammar
        .unwrap_or_else(|| panic!("{text}\n{:?}", reading.diagnostics))
}

#[test]
fn random_grammars_keep_their_language() {
    for_all(150, grammars(Family::ContextFree, false), |text| {
        let original = grammar(&text);
        for (dialect, write) in WRITERS {
            let written = write(&original).unwrap();
            let again = read_back(&written, dialect);
            for word in strings("ab", 4) {
                assert_eq!(
                    accepts(&again, &word),
                    oracle::accepts(&original, &word),
                    "{word} in {written}"
                );
            }
        }
    });
}

#[test]
fn tokens_and_classes_survive_where_the_notation_has_them() {
    let mut compared = 0;
    for (extension, text, good, bad) in [GRAM, YACC, ABNF, EBNF, ANTLR].concat() {
        let original = read_back(text, Dialect::detect(text, Some(extension)));
        let can_be_ours = original
            .lexer()
            .is_none_or(|lexer| lexis::token_lines(lexer).is_ok());
        let ours = can_be_ours.then(|| (original.to_string(), Dialect::Gram));
        let ebnf = grammar_ebnf(&original)
            .ok()
            .map(|text| (text, Dialect::Ebnf));
        for (written, dialect) in ours.into_iter().chain(ebnf) {
            let again = read_back(&written, dialect);
            // The one text that cannot be kept: the quotes by which `'A'` is told from a token `A`.
            for input in good.iter().chain(bad).filter(|_| !text.contains("'A' A")) {
                assert_eq!(
                    accepts(&again, input),
                    good.contains(input),
                    "{input:?} in {written}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn precedence_and_actions_survive_a_trip_through_yacc() {
    let text = "%token N\n%left '+'\n%precedence NEG\n%start e\n%%\n\ne\n    : e '+' {} e\n    | '-' e %prec NEG\n    | N\n    | error\n    ;\n";
    assert_eq!(grammar_yacc(&read_back(text, Dialect::Yacc)).unwrap(), text);
}

#[test]
fn what_a_notation_cannot_say_is_refused_by_name() {
    let cases: [(Write, &str, &str); 4] = [
        (grammar_abnf, "json", "no lexer"),
        (grammar_yacc, "anbncn", "conjunctive"),
        (grammar_ebnf, "anbncn", "conjunction"),
        (grammar_ebnf, "programmed-ww", "programmed"),
    ];
    for (write, name, wanted) in cases {
        let why = write(&sample(name)).unwrap_err().to_string();
        assert!(why.contains(wanted), "{why}");
    }
}
