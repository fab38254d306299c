//! Each reader on small files, by what they accept and by what is said about them.

use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::language::{Judge, Verdict};
use crate::notation::{Code, Dialect, Reading, Severity, read, read_within};
use crate::testing::for_all;
use proptest::collection::vec;
use proptest::sample::select;

/// The extension, the text, what it accepts and what it rejects.
type Case = (
    &'static str,
    &'static str,
    &'static [&'static str],
    &'static [&'static str],
);

pub(super) fn accepts(grammar: &Grammar, text: &str) -> bool {
    Judge::new(grammar).judge(&grammar.tokenize(text).unwrap(), &Budget::default())
        == Verdict::Accepted
}

fn detected(extension: &str, text: &str) -> Reading {
    read(text, Dialect::detect(text, Some(extension)))
}

fn check(dialect: Dialect, cases: &[Case]) {
    for &(extension, text, good, bad) in cases {
        let reading = detected(extension, text);
        assert_eq!(reading.dialect, dialect, "{text}");
        let grammar = reading
            .grammar
            .unwrap_or_else(|| panic!("{text}: {:?}", reading.diagnostics));
        for input in good.iter().chain(bad) {
            assert_eq!(
                accepts(&grammar, input),
                good.contains(input),
                "{input:?} in {text}"
            );
        }
    }
}

pub(super) const GRAM: &[Case] = &[
    (
        "gram",
        "%token N /[a-z]+/\nS -> 'let' N '=' N",
        &["let a = b", "let lets=b"],
        &["l e t a = b", "let let = b"],
    ),
    (
        "gram",
        "%token N /[0-9]+/\n%skip /_/\nS -> N N",
        &["1_23"],
        &["1 2", "12"],
    ),
    (
        "gram",
        "%ebnf\nS -> 'a' (',' 'a')* ';'?",
        &["a", "a,a;"],
        &["a,", "aa"],
    ),
    (
        "gram",
        "%ebnf\nS -> [\\p{L}_] [\\p{L}0-9_]* & ~K\nK -> 'if'",
        &["é1", "iff"],
        &["if", "1a"],
    ),
    ("txt", "S ->\n  a S\n  | c", &["ac"], &["", "ca"]),
    ("txt", "S\n  -> a S | c", &["ac"], &["a"]),
    ("txt", "S := aSb | c", &["acb"], &["=acb"]),
    ("txt", "S>aSb|c", &["acb"], &["ab"]),
    ("txt", "S -> aA\nA => b\nS => aA => ab", &["ab"], &["a"]),
];

#[test]
fn our_own_notation() {
    check(Dialect::Gram, GRAM);
}

pub(super) const YACC: &[Case] = &[
    (
        "y",
        "%%\ns: 'a' { /* it's */ \"}\"; '}'; } | 'b' t { f(); } ;\nt: 'c';",
        &["a", "bc"],
        &["b"],
    ),
    (
        "y",
        "%token LAMBDA\n%%\ne: LAMBDA 'x' e | 'x';",
        &["LAMBDA x x"],
        &["x x"],
    ),
    (
        "y",
        "%token <a<b>> NUM 300 PLUS _(\"+\")\n%%\ne[r]: e[l] \"+\" NUM ; | NUM",
        &["NUM + NUM", "NUM PLUS NUM"],
        &["NUM NUM"],
    ),
    (
        "y",
        "%{ \"%}\" %}\n%union { int a; }\n%%\ns: '\\101' {x} '\\'' | error ';' ;\n%%\n} '",
        &["A'"],
        &["error ;", ";"],
    ),
    (
        "txt",
        "%token A\n%start t\n%%\ns: %empty;\n%left B;\nt.x-y: s; t: 'A' A %dprec 1 t.x-y;",
        &["'A' A"],
        &["A A", ""],
    ),
];

#[test]
fn bison() {
    check(Dialect::Yacc, YACC);
}

pub(super) const ABNF: &[Case] = &[
    (
        "abnf",
        "list = 1*x *(\",\" X)\nx = \"x\"",
        &["xx", "X,x"],
        &["", "x,xx", "x x"],
    ),
    (
        "txt",
        "  v = %x30-39 / %s\"Ab\" ; = |\r\n  v =/ %d65.66\r\n    2*3HEXDIG 0<any>\r\n",
        &["5", "Ab", "ABf0"],
        &["ab", "ABf", "AB0000"],
    ),
    ("txt", "word = 1*ALPHA [SP]", &["ab", "a "], &[" a"]),
    (
        "abnf",
        "s = DIGIT WSP\ndigit = \"x\"\nSP = \"y\"",
        &["x "],
        &["1 ", "xy"],
    ),
];

#[test]
fn abnf() {
    check(Dialect::Abnf, ABNF);
}

pub(super) const EBNF: &[Case] = &[
    (
        "ebnf",
        "(* (a)* *)\nwhole number = [sign,zero], 2 * digit, {digit}-;\nsign = \"-\"; zero = \"0\"; digit = \"1\";",
        &["111", "-0111"],
        &["11", "s111"],
    ),
    (
        "txt",
        "s = \"a\" (* outer (* inner *) | \"b\" *) | 'c\\';",
        &["a", "c\\"],
        &["b"],
    ),
    (
        "txt",
        "n = d { d | `_` } .\nd = \"0\" … \"9\" | \"\\x41\" .",
        &["5_A"],
        &["_", "…"],
    ),
    (
        "txt",
        "[1] tag ::= '<' ([^>] - 'x')* #x3E [ wfc: None ]\n",
        &["<a é>"],
        &["<>>", "<x>"],
    ),
    (
        "ebnf",
        "bits ::= '0b' bit+\nbit ::=\n  [01]\nx ::= 'y'",
        &["0b10"],
        &["0b"],
    ),
    (
        "ebnf",
        "p ::= W 'is not' W\n@terminals\nW ::= L+\nL ::= [a-z]-[q]",
        &["ab is not c # why"],
        &["a b is not c", "q is not c"],
    ),
    (
        "ebnf",
        "p ::= W W\n@terminals\nW ::= [a-z]+\n@pass ::= '_'",
        &["a_b"],
        &["a b"],
    ),
];

#[test]
fn ebnf() {
    check(Dialect::Ebnf, EBNF);
}

pub(super) const ANTLR: &[Case] = &[
    (
        "txt",
        "grammar T; s: x+=A (',' a=A)* EOF # L; A: F+; fragment F: [0-1]; W: ' ' -> channel(HIDDEN);",
        &["01 , 1"],
        &["0 1"],
    ),
    (
        "g4",
        "grammar T; s: A B; A: 'a' | 'a' .*? 'b'; B: 'xb';",
        &["axb"],
        &["axbxb"],
    ),
    (
        "g4",
        "grammar T; s: A; A: 'a' .*? 'b' | 'a'; B: 'xb';",
        &["axb"],
        &["axbb"],
    ),
    (
        "g4",
        "grammar T; s: C+; C: '(' (C | ~[()])* ')';",
        &["(a(b))()"],
        &["(()"],
    ),
    (
        "g4",
        "grammar T; options { caseInsensitive = true; } s: 'if' N; N: ~[a ]; W: ' ' -> skip;",
        &["IF b"],
        &["if A"],
    ),
    (
        "g4",
        "grammar T; f: l* EOF; l: 'x' (';' | EOF);",
        &["", "x;x", "x;"],
        &["xx"],
    ),
    (
        "g4",
        "grammar T; s: ~(A | 'b') . ; A: 'a'; B: 'b'; C: [\\p{InThai}\\u{1F600}];",
        &["กa", "😀b"],
        &["aa", "ก"],
    ),
    (
        "g4",
        "grammar T; s: N 'E' N | F; N: [0-9]+; F: N '.' N E N; fragment E: [eE];",
        &["1.0e5", "1E2"],
        &["1e2"],
    ),
    (
        "g4",
        "lexer grammar L; Q: '\"' -> more, pushMode(S); mode S; E: '\"' -> popMode, type(Q); C: . -> more;",
        &["\"a\"\"b\""],
        &["a"],
    ),
];

#[test]
fn antlr() {
    check(Dialect::Antlr, ANTLR);
}

#[test]
fn what_is_typed_by_hand() {
    check(
        Dialect::Bnf,
        &[
            (
                "bnf",
                "<e> ::= <e> + <e> | ( <e> ) | x",
                &["(x+x)"],
                &["xx"],
            ),
            (
                "bnf",
                "<block> ::= block <name> | stop\n<name> ::= x",
                &["block x"],
                &["stop x"],
            ),
            ("bnf", "<d> ::= 0 | 1 | ... | 9", &["5"], &["."]),
            (
                "bnf",
                "<s> ::= \"x\" <p> { \"x\" }\n<p> = \"+\"",
                &["x+xx"],
                &["xx"],
            ),
        ],
    );
    check(
        Dialect::Latex,
        &[
            (
                "txt",
                "$S \\to aSb \\mid \\epsilon$",
                &["", "aabb"],
                &["ba"],
            ),
            (
                "tex",
                "\\begin{align*}\n S_{1} &\\rightarrow aS_{1} \\mid \\langle \\text{rest} \\rangle \\\\\n \\langle rest \\rangle &\\to \\{ % why\n\\end{align*}",
                &["aa{"],
                &["a"],
            ),
        ],
    );
    check(
        Dialect::Grammophone,
        &[(
            "txt",
            "expr -> expr\"+\"term | term.\nterm -> \"\\x69d\".",
            &["id+id"],
            &["id."],
        )],
    );
}

#[test]
fn a_doubtful_reading_is_never_silent() {
    let cases = [
        ("txt", "list -> item (\",\" item)*\nitem -> \"x\"", "%ebnf"),
        ("gram", "I -> [a-z] [a-z0-9]*", "%ebnf"),
        ("gram", "D -> 0 | 1 | ... | 9", "[0-9]"),
        ("txt", "S -> A B : 0.5\nA -> a : 1", "weight"),
        (
            "txt",
            "<s> ::= <a> { , <a> }\n<a> ::= x",
            "read as terminals",
        ),
        ("ebnf", "digit = \"0\" - \"9\" ;", "range"),
        (
            "bnf",
            "<e> ::= <e> + <t> | <t>\n<t> ::= \"x\"",
            "repetition",
        ),
        ("txt", "# S = 'a' S | 'b'", "comment"),
        ("txt", "start: WORD+\n%import common.WORD", "Lark"),
        ("txt", "main -> \"a\":? \"b\"", "nearley"),
        ("txt", "a = { \"x\" | b }\nb = { \"y\" }", "pest"),
        ("txt", "S <- 'a' S / 'b'", "PEG"),
        (
            "js",
            "module.exports = grammar({ rules: {} });",
            "tree-sitter",
        ),
        ("txt", "NP[NUM=?n] -> N[NUM=?n]", "feature"),
        (
            "g4",
            "grammar T; s: {ok()}? 'a' | {no()}? 'b';",
            "2 predicates",
        ),
        ("g4", "grammar T; s: A; A: A 'a';", "begins with itself"),
        ("y", "%token END 0\n%%\ns: 'a' END;", "end of the input"),
        ("abnf", "s = 1#item", "HTTP"),
        (
            "gram",
            "%token A /[a-z]+/\n%token B /b/\nS -> A B",
            "can never win",
        ),
        ("gram", "%token A /a*/\nS -> A", "empty string"),
    ];
    for (extension, text, wanted) in cases {
        let said = detected(extension, text).diagnostics;
        let mentions = said
            .iter()
            .any(|it| format!("{} {}", it.message, it.help).contains(wanted));
        assert!(mentions, "{text}: {said:#?}");
    }
    for text in [
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | a",
        "S -> (S) | [S] | SS | ε",
        "R -> R* | (R) | a",
    ] {
        assert_eq!(detected("gram", text).diagnostics, [], "{text}");
    }
}

#[test]
fn many_diagnostics_of_one_kind_are_folded() {
    let said = detected("gram", &"S -> a\n".repeat(100)).diagnostics;
    assert_eq!(said.len(), 9);
    assert_eq!(said[8].code, Code::TooMany);
    assert!(said[8].message.starts_with("91 more"));
}

#[test]
fn antlr_reads_the_files_that_it_names_and_says_where_they_go_wrong() {
    let parser = "parser grammar P; options { tokenVocab = L; } import Q; s: t '+' t; t: N;";
    let with = |letters: &'static str| {
        let open = move |name: &str| match name {
            "L.g4" => Ok("lexer grammar L; import Letters; PLUS: '+'; N: LETTER+;".to_owned()),
            "Q.g4" => Ok("parser grammar Q; t: PLUS;".to_owned()),
            "Letters.g4" if !letters.is_empty() => Ok(letters.to_owned()),
            _ => Err("there is no such file".to_owned()),
        };
        let request = crate::notation::Request {
            open: &open,
            hints: &Default::default(),
            is_own_file: true,
            budget: &Budget::default(),
        };
        read_within(parser, Dialect::Antlr, request).unwrap()
    };
    let grammar = with("lexer grammar Letters; fragment LETTER: [a-z];")
        .grammar
        .unwrap();
    assert!(accepts(&grammar, "ab+c") && !accepts(&grammar, "+++"));

    let broken = with("lexer grammar Letters;\nfragment LETTER: [z-a];");
    assert!(
        broken.diagnostics[0]
            .message
            .starts_with("Letters.g4:2:18: "),
        "{:?}",
        broken.diagnostics
    );
    assert_eq!(&parser[broken.diagnostics[0].span.clone()], "L");
    let missing = with("");
    assert_eq!(missing.diagnostics[0].code, Code::MissingFile);
    assert_eq!(missing.source.other_files(), ["Q.g4", "L.g4", "Letters.g4"]);
}

/// Pieces of sound files, put together at random, reach far into each reader.
#[test]
fn no_jumble_panics_or_points_outside_the_text() {
    let texts = [YACC, ABNF, EBNF, ANTLR]
        .concat()
        .into_iter()
        .map(|case| case.1);
    let pieces: Vec<&str> = texts
        .flat_map(|text| text.split_inclusive([' ', '\'', '(', '[', '\\']))
        .collect();
    let pieces = [
        pieces,
        vec!["é", "\n", "\\to ", "\\langle ", "_{", "<", "\r"],
    ]
    .concat();
    for_all(
        1500,
        (select(Dialect::ALL.to_vec()), vec(select(pieces), 0..24)),
        |(dialect, pieces)| {
            let text = pieces.concat();
            for reading in [read(&text, dialect), detected("", &text)] {
                let has_error = reading
                    .diagnostics
                    .iter()
                    .any(|it| it.severity == Severity::Error);
                assert_eq!(reading.grammar.is_none(), has_error, "{text:?}");
                let spans = reading.diagnostics.iter().map(|it| &it.span);
                for span in spans
                    .chain(&reading.source.rule_spans)
                    .chain(reading.roles.iter().map(|it| &it.0))
                {
                    assert!(text.get(span.clone()).is_some(), "{span:?} in {text:?}");
                }
            }
        },
    );
}
