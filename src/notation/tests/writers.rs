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
        let can_be_ours = lexis::check_printable(&original).is_ok();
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

/// Patterns whose repetitions stand within each other, as ANTLR writes them.
const PATTERNS: [&str; 6] = [
    "'x' ([0-9]+)?",
    "('x'*)+ '1'",
    "'1' ('x' | '1'+)*",
    "('1'?)? 'x'+",
    "'x' .*? '1'",
    "[x1]",
];

#[test]
fn texts_keep_their_verdicts_through_every_writer_and_transform() {
    use crate::budget::Budget;
    use crate::export::{grammar_jflap, grammar_latex, grammar_nltk};
    use crate::operations::{Operand, Operation};
    use clap::ValueEnum;
    use proptest::sample::select;

    let gram: Write = |grammar| lexis::check_printable(grammar).map(|()| grammar.to_string());
    let latex: Write = |grammar| Ok(grammar_latex(grammar));
    let writers = [
        (Dialect::Gram, gram),
        (Dialect::Latex, latex),
        (Dialect::Ebnf, grammar_ebnf),
        (Dialect::Abnf, grammar_abnf),
        (Dialect::Nltk, grammar_nltk),
        (Dialect::Jflap, grammar_jflap),
    ];
    let precedence = select(vec!["", "%left a\n%right 'b'", "%nonassoc 'b' a"]);
    for_all(
        40,
        (
            grammars(Family::ContextFree, false),
            select(PATTERNS.to_vec()),
            precedence,
        ),
        |(rules, pattern, precedence)| {
            // ANTLR's reader gives the pattern, so that it has to be printed and not just copied.
            let source = format!("grammar G; s: A 'b'; A: {pattern}; WS: ' ' -> skip;");
            let lexer = read_back(&source, Dialect::Antlr);
            let tokens = lexer.to_string().replace("%token A", "%token a");
            let tokens: Vec<&str> = tokens
                .lines()
                .filter(|it| it.starts_with("%token") || it.starts_with("%skip"))
                .collect();
            let original = grammar(&format!(
                "{}\n{precedence}\n{rules}\nS -> a 'b'",
                tokens.join("\n")
            ));
            let texts = strings("x1b ", 4);
            for text in texts.iter().filter(|text| accepts(&lexer, text)) {
                assert!(accepts(&original, text), "{text:?} in {original}");
            }

            let mut results = Vec::new();
            for (dialect, write) in writers {
                results.extend(
                    write(&original)
                        .ok()
                        .map(|text| (read_back(&text, dialect), text)),
                );
            }
            for operation in Operation::value_variants()
                .iter()
                .filter(|it| it.keeps_language())
            {
                if let Ok(done) = operation.apply(&original, &Operand::None, &Budget::default()) {
                    let text = done.result().to_string();
                    results.push((read_back(&text, Dialect::Gram), text));
                }
            }
            assert!(results.len() >= 8);
            let verdicts = |grammar: &Grammar| {
                let judge = crate::language::Judge::new(grammar);
                let verdict = |text: &String| {
                    judge.judge(&grammar.tokenize(text).unwrap(), &Budget::default())
                };
                texts.iter().map(verdict).collect::<Vec<_>>()
            };
            let wanted = verdicts(&original);
            for (again, text) in results {
                assert!(verdicts(&again) == wanted, "{original}\nbecame\n{text}");
            }
        },
    );
}

#[test]
fn every_sample_reads_back_from_latex() {
    let odd = [
        "S -> A1 A_1 A_x' '⊣' '\\\\' '\\n' <a b>\nA1 -> ρ\nA_1 -> '%'\nA_x' -> ε\n<a b> -> ∅",
        "%left +\n%precedence N\nE -> E + E | - E %prec N | n",
    ];
    for text in crate::samples::SAMPLES.iter().map(|it| it.text).chain(odd) {
        let original = grammar(text);
        let latex = crate::export::grammar_latex(&original);
        assert_eq!(
            read_back(&latex, Dialect::detect(&latex, None)).to_string(),
            grammar(&original.to_string()).to_string(),
            "{latex}"
        );
    }
}
