//! Every command is run on every kind of grammar. A refusal must name that kind, and offer a remedy
//! that works.

use assert_cmd::Command;
use std::process::Output;

/// The kind, a grammar of it, and a word of that.
const KINDS: [(&str, &str, &str); 11] = [
    ("context-free", "S -> a S b | c", "acb"),
    ("conjunctive", "S -> a S & S a | a", "aa"),
    (
        "boolean",
        "%kind boolean\nS -> a A & ~a b\nA -> a | b",
        "aa",
    ),
    ("programmed", "1: S -> a S {1, 2}\n2: S -> b {2}", "ab"),
    ("matrix", "%kind matrix\n(S -> A B)\n(A -> a, B -> b)", "ab"),
    (
        "random-context",
        "%kind random-context\nS -> A B\nA -> a {B}\nB -> b",
        "ab",
    ),
    (
        "scattered",
        "%kind scattered\n(S) -> (A B)\n(A, B) -> (a, b)",
        "ab",
    ),
    (
        "controlled",
        "%kind controlled\n%control 1 2* 3\n1: S -> a A\n2: A -> a A\n3: A -> b",
        "ab",
    ),
    ("contexts", "%kind contexts\nS -> a A\nA -> b & < a", "ab"),
    (
        "unrestricted",
        "%kind unrestricted\nS -> a B\na B -> a b",
        "ab",
    ),
    (
        "pushdown",
        "%kind pushdown\np, a, ε -> p, A\np, b, A -> p, ε",
        "ab",
    ),
];

/// `G` stands for the grammar's file, and `W` for its word.
const COMMANDS: &str = "\
    check G W; check G W --count; check G W --algorithm ghr; check G W --algorithm cyk; \
    check G W --algorithm linear; test G; coverage G; info G; info G --json; pump G W; matrix G W --blank; \
    derive G W --rightmost; derive G W --nth 1; derive G W --short --format latex; \
    transform grammar G; transform pushdown G; transform cnf G --method sipser; \
    convert G --to railroad; words G --cover; tokens G W; matrix G W; \
    matrix G W --algorithm cyk; tree G W; tree G W --nth 2; derive G W; explain G W; \
    explain G W --symbol S; explain G W --span 0..1; sets G; table G; table G --method ll; \
    table G --method lalr; parse G W --method ll; parse G W --method slr; \
    words G --max-length 3; words G --max-length 3 --ambiguous; words G --random 1; \
    compare G G --max-length 3; compare G G --effort 0.1; ambiguity G --effort 0.1; \
    grade G G --effort 0.1; screenshot G W; \
    transform reduce G; transform no-epsilon G; transform no-units G; transform cnf G; \
    transform greibach G; transform no-left-recursion G; transform left-factor G; \
    transform linear G; transform programmed G; transform one-nd G; transform two-successors G; \
    transform star G; transform reverse G; transform map G --map a=x; transform union G G; \
    transform concat G G; transform intersect G G; transform intersect G --regex a*; \
    transform complement G; transform difference G G; \
    convert G --to gram; convert G --to latex; convert G --to abnf; convert G --to ebnf; \
    convert G --to yacc; convert G --to nltk; convert G --to jflap; convert G --to dot; \
    convert G --to svg";

struct Case {
    file: tempfile::NamedTempFile,
    word: &'static str,
}

impl Case {
    fn run(&self, command: &str) -> Output {
        let fill = |argument| match argument {
            "G" => self.file.path().to_str().unwrap(),
            "W" => self.word,
            other => other,
        };
        let mut program = Command::new(env!("CARGO_BIN_EXE_gramscope"));
        program.args(command.split(' ').map(fill)).output().unwrap()
    }
}

/// The commands that the part of a refusal after its last `;` offers.
fn remedies(refused: &str, message: &str) -> Vec<String> {
    let advice = message.rsplit_once("; ").map_or("", |(_, advice)| advice);
    if let Some(flags) = advice.strip_prefix("leave out ") {
        let flag = flags
            .split_whitespace()
            .find(|flag| refused.contains(flag) && flag.starts_with("--"));
        return vec![refused[..refused.find(flag.unwrap()).unwrap() - 1].to_owned()];
    }
    if advice.starts_with("LL takes it") {
        return vec!["table G --method ll".to_owned()];
    }
    if advice.starts_with("GHR takes it") {
        return vec![refused.replace("cyk", "ghr").replace("linear", "ghr")];
    }
    let in_full = |command: &str| match command.split_once(' ') {
        Some(("convert", flags)) => format!("convert G {flags}"),
        Some(_) => format!("{command} G"),
        None => format!("{command} G W"),
    };
    advice.split('`').skip(1).step_by(2).map(in_full).collect()
}

#[test]
fn each_refusal_names_the_kind_and_a_remedy_that_works() {
    let mut refusals = 0;
    for (kind, text, word) in KINDS {
        let file = tempfile::NamedTempFile::with_suffix(".gram").unwrap();
        std::fs::write(file.path(), format!("{text}\n%accept {word}")).unwrap();
        let case = Case { file, word };
        for command in COMMANDS.split("; ") {
            let output = case.run(command);
            let message = String::from_utf8(output.stderr).unwrap();
            let about = format!("`{command}` on a {kind} grammar: {message}");
            if matches!(output.status.code(), Some(0 | 1 | 3)) || message.contains("has only 1") {
                continue;
            }
            assert_eq!(output.status.code(), Some(2), "{about}");
            refusals += 1;
            let names = |kind: &str| {
                [
                    format!(" {kind} grammar"),
                    format!("a {kind} automaton"),
                    format!("a grammar with {kind}"),
                    format!("is {kind}"),
                    format!("this {kind} "),
                ]
            };
            assert!(names(kind).iter().any(|it| message.contains(it)), "{about}");
            let remedies = remedies(command, message.trim_end());
            assert!(!remedies.is_empty(), "{about}");
            for remedy in remedies {
                let code = case.run(&remedy).status.code();
                assert!(
                    matches!(code, Some(0 | 1)),
                    "`{remedy}` fails, after {about}"
                );
            }
        }
    }
    assert!(refusals > 100);
}

#[test]
fn every_command_is_tried() {
    let output = Command::new(env!("CARGO_BIN_EXE_gramscope"))
        .arg("--help")
        .output()
        .unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<&str> = listed
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert!(names.contains(&"check"));
    for name in names {
        let takes_no_grammar = ["circuit", "samples", "completions", "help"].contains(&name);
        assert!(
            takes_no_grammar || COMMANDS.contains(&format!("{name} ")),
            "{name}"
        );
    }
}
