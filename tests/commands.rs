//! The contract of the command line: exit codes, JSON and messages.

use assert_cmd::Command;
use serde_json::{Value, json};

/// The exit code, standard output and standard error. Paths are relative to the project.
fn run(line: &str, stdin: impl Into<Vec<u8>>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gramscope"));
    let output = command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(shell_words::split(line).unwrap())
        .write_stdin(stdin)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

const ENDLESS: &str = "0: S -> T A {1, 3}\n1: A -> B B {1} {2}\n2: B -> A {2} {1, 3}\n3: A -> ε \
                       {4} {7}\n4: A -> ε {5} {6}\n5: A -> ε {3} {6}\n6: T -> a {6}\n7: T -> b {7}";

#[test]
fn exit_codes_and_messages() {
    let cases = [
        ("check samples/anbncn.gram abc ε", "", 0, "accepted  abc"),
        (
            "check samples/anbncn.gram abc abx",
            "",
            1,
            "token 3, \"x\", is not in the alphabet",
        ),
        (
            "check samples/anbncn.gram --start B bc --algorithm cyk",
            "",
            0,
            "accepted",
        ),
        (
            "check samples/anbncn.gram --start Q bc",
            "",
            2,
            "no nonterminal `Q`",
        ),
        (
            "check samples/anbncn.gram abc --algorithm linear",
            "",
            2,
            "not linear",
        ),
        (
            "check - b --max-memory 24",
            ENDLESS,
            3,
            "configurations, the memory limit of 24 MB was reached; raise it with --max-memory",
        ),
        ("check - b c --max-memory 24", ENDLESS, 1, "unknown"),
        ("check - --inputs -", "S -> a", 2, "only once"),
        ("check - a", "S -> a\nS -> 'b", 2, "<stdin>:2:6"),
        (
            "check missing.gram a",
            "",
            2,
            "missing.gram: there is no such file",
        ),
        ("info samples", "", 2, "this is a directory"),
        ("samples", "", 0, "random-context-power-of-two  Two"),
        ("info -", "\0\x01\x02binary\0", 2, "binary file"),
        ("info - --from nltk", "S -> a", 0, "`a` has no rules"),
        (
            "info samples/programmed-power-of-two.gram",
            "",
            0,
            "uses appearance checking",
        ),
        (
            "test samples/wcw.gram -",
            "S -> a\n%accept b",
            1,
            "<stdin>:2: b is rejected, and should be accepted",
        ),
        ("test missing.gram -", "S -> a\n%accept b", 2, "0 of 1"),
        ("matrix samples/anbncn.gram ba", "", 0, "0..1"),
        (
            "matrix samples/programmed-ww.gram aa",
            "",
            2,
            "no recognition matrix",
        ),
        ("tree samples/anbncn.gram ab", "", 1, "rejected"),
        ("tree - aaa --nth 3", "S -> SS | a", 2, "has only 2"),
        ("tree samples/programmed-ww.gram aa", "", 0, "S[1]#1"),
        (
            "derive samples/exponential.gram aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa",
            "",
            3,
            "--max-steps",
        ),
        (
            "derive samples/programmed-power-of-two.gram aa",
            "",
            0,
            "fails: no S, next {2}",
        ),
        ("explain samples/anbncn.gram abc", "", 0, "✓ D C   ab│c"),
        (
            "explain samples/anbncn.gram abc --symbol D --span 1..3",
            "",
            1,
            "D does not derive \"bc\"",
        ),
        (
            "explain samples/anbncn.gram abc --symbol S --span 3..3",
            "",
            0,
            "never predicted",
        ),
        (
            "explain samples/programmed-ww.gram ab",
            "",
            1,
            "the best attempt",
        ),
        (
            "words samples/boolean-ww.gram --max-length 90 --timeout 0.2",
            "",
            3,
            "--timeout",
        ),
        (
            "words samples/dangling-else.gram --max-length 9 --ambiguous",
            "",
            0,
            "if p then if p then go else go",
        ),
        (
            "transform union samples/wcw.gram",
            "",
            2,
            "takes two grammars",
        ),
        (
            "transform intersect - tests/data/ends-in-ab.jff",
            "S -> aSb | ε",
            0,
            "S[q0→q2]",
        ),
        (
            "transform cnf - --steps",
            "S -> aSb | ε",
            0,
            "# Stage 2 of 7: Fresh start symbol",
        ),
        (
            "circuit - --linear",
            "inputs 2\ng1 = x1 and x3",
            2,
            "`x3` is neither",
        ),
        (
            "convert samples/anbncn.gram --to jflap",
            "",
            2,
            "this one is conjunctive",
        ),
        (
            "convert tests/data/pairs.jff --to gram",
            "",
            0,
            "S -> a S b | ε",
        ),
        ("completions zsh", "", 0, "#compdef gramscope"),
        ("--version", "", 0, env!("CARGO_PKG_VERSION")),
        ("--start B check samples/anbncn.gram bc", "", 0, "accepted"),
        ("samples/english.gram test", "", 2, "needs a terminal"),
        ("samples/anbncn.gram", "", 2, "use `gramscope check"),
    ];
    for (line, stdin, code, words) in cases {
        let (found, out, err) = run(line, stdin);
        assert!(
            found == code && (out.contains(words) || err.contains(words)),
            "{line} exited {found}:\n{out}{err}"
        );
    }
}

#[test]
fn documents_notations_and_tables() {
    let sums = "E -> E + E | a";
    let cases = [
        ("tokens samples/json.gram '[1, true]'", "", 0, "NUMBER"),
        (
            "check samples/json.gram --input-file -",
            "[1,\n 2 3]",
            1,
            "<stdin>:2:4",
        ),
        (
            "check samples/json.gram --input-file - --json",
            "[1,\n 2 3]",
            1,
            r#""error":{"line":2,"column":4}"#,
        ),
        (
            "words samples/json.gram --random 1 --seed 1 --json",
            "",
            0,
            "words",
        ),
        ("info - ", "%%\ns: 'a';", 0, "yacc, since it has `%%`"),
        ("info - ", "%%\ns: 'a' );", 2, "name that with --from"),
        (
            "convert - --to abnf",
            "%ebnf\nS -> 'a'+ [0-9]",
            0,
            "S = 1*%s\"a\" %x30-39",
        ),
        (
            "convert - --to gram",
            "grammar G; s: C; C: '(' C? ')';",
            2,
            "recursive",
        ),
        ("sets - --json", sums, 0, r#""follow":{"E":[["+"],[]]}"#),
        (
            "table -",
            sums,
            0,
            "LL(1)    no: left recursion in E → E + E",
        ),
        (
            "table - --method lalr --format json",
            sums,
            1,
            r#""ambiguous":["a","+","a","+","a"]"#,
        ),
        ("table - --method lr0 --format dot", sums, 1, "color=red"),
        (
            "table - --method ll -k 2 --format latex",
            sums,
            1,
            "\\fbox{0/1}",
        ),
        (
            "table - --method lalr -k 2",
            sums,
            2,
            "only for --method ll",
        ),
        (
            "parse - a+a+a --method slr",
            sums,
            0,
            "settled it by shifting",
        ),
        ("parse - a --method ll --format json", sums, 3, "would loop"),
        (
            "parse samples/anbncn.gram abbc --method ll --format latex",
            "",
            1,
            "error",
        ),
        (
            "transform greibach samples/anbncn.gram",
            "",
            2,
            "for context-free grammars",
        ),
    ];
    for (line, stdin, exit, text) in cases {
        let (code, out, errors) = run(line, stdin);
        assert!(
            code == exit && (out.clone() + &errors).contains(text),
            "{line}: {code}\n{out}{errors}"
        );
    }
}

#[test]
fn json_has_the_promised_fields() {
    let s = json!({"nonterminal": "S"});
    let a = json!({"terminal": "a"});
    let cases = [
        (
            "check - a --count --json",
            "S -> a | S",
            "/trees",
            json!("infinite"),
        ),
        ("check - b --count --json", "S -> a", "/trees", json!("0")),
        (
            "info - --json",
            "S -> a & ~S a",
            "/rules/0/conjuncts/1",
            json!({"negated": true, "body": [s, a]}),
        ),
        (
            "info - --json",
            "1: S -> a {1}",
            "/rules/0",
            json!({"label": "1", "head": "S", "body": [a], "success": ["1"], "failure": []}),
        ),
        (
            "info - --json",
            "S -> A B\nA -> ε\nB -> b",
            "/prefix_reachable/S",
            json!(["S", "A", "B"]),
        ),
        (
            "matrix - a --format json",
            "S -> a",
            "/cells/1",
            json!({"from": 0, "to": 1, "nonterminals": ["S"], "items": [{"head": "S", "body": [a], "dot": 1}]}),
        ),
        (
            "tree - '' --format json",
            "S -> ε",
            "/nodes/0/conjuncts",
            json!([[]]),
        ),
        (
            "tree - '' --format json",
            "%kind boolean\nS -> ~a",
            "/nodes/0/conjuncts",
            json!([]),
        ),
        (
            "derive - a --format json",
            "%kind conjunctive\nS -> a",
            "/steps",
            json!([{"form": [s]}, {"form": ["(", a, ")"]}, {"form": [a]}]),
        ),
        (
            "derive - a --format json",
            "1: S -> a {1}",
            "/steps/1/label",
            json!("1"),
        ),
        (
            "words - --max-length 1 --json",
            "S -> b | a | ε",
            "",
            json!({"words": [[], ["a"], ["b"]], "complete": true}),
        ),
        (
            "compare - tests/data/pairs.bnf --max-length 3 --json",
            "S -> ε",
            "",
            json!({"equal": false, "word": ["a", "b"], "only_in": 2, "doubtful": false}),
        ),
    ];
    for (line, stdin, pointer, expected) in cases {
        assert_eq!(
            serde_json::from_str::<Value>(&run(line, stdin).1)
                .unwrap()
                .pointer(pointer),
            Some(&expected),
            "{line}"
        );
    }
}

#[test]
fn a_list_of_inputs_is_answered_in_order_however_it_was_saved() {
    let inputs: Vec<String> = (0..9000).map(|number| "ab".repeat(number % 3)).collect();
    let list: Vec<u8> = format!("\u{feff}{}", inputs.join("\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let (code, out, _) = run("check tests/data/pairs.bnf --inputs - --json", list);
    let answers: Vec<Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!((code, answers.len()), (1, inputs.len()));
    for (answer, input) in answers.iter().zip(&inputs) {
        assert!(
            answer["input"] == **input
                && (answer["verdict"] == "rejected") == (input == "abab")
                && answer["seconds"].is_f64()
        );
    }
}

#[test]
fn control_characters_never_reach_the_output() {
    let text = "# \x1b[2J\n<a\u{9b}b> -> '\x1b' | \x1b\x07 X | '\x7f'\n%accept \x1bz";
    let commands = [
        "check - \x1b \x07",
        "check - \x7f --json",
        "test -",
        "info -",
        "info - --json",
        "matrix - \x1b",
        "tree - \x1b",
        "tree - \x1b --format dot",
        "derive - \x1b",
        "explain - \x07",
        "words - --max-length 2",
        "transform cnf - --steps",
        "convert - --to latex",
        "info \x1b.gram",
        "samples \x1b",
        "tree - a --format \x1b",
    ];
    for line in commands {
        let (_, out, err) = run(line, text);
        assert!(
            !(out + &err).contains(|letter: char| letter.is_control() && letter != '\n'),
            "{line:?}"
        );
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((64 << 20) + 1).unwrap();
    let (code, _, err) = run(&format!("info '{}'", file.path().display()), "");
    assert!(
        code == 2 && err.contains("limit of 64 MB") && err.lines().count() == 1,
        "{err}"
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    use std::process::{Command, Stdio};
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/exponential.gram");
    let mut command = Command::new(env!("CARGO_BIN_EXE_gramscope"));
    let mut child = command
        .args(["derive", sample, &"a".repeat(16)])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}
