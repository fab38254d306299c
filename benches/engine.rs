//! Times the engine through the public API. `cargo bench --bench engine -- WORD` runs the rows that
//! contain a word.

mod timing;

use gramscope::budget::Budget;
use gramscope::forest::Forest;
use gramscope::grammar::{Grammar, Input};
use gramscope::language::{Judge, Verdict};
use gramscope::recognize::{Algorithm, Chart};
use std::error::Error;
use std::process::Command;
use std::time::Duration;
use timing::{Outcome, is_wanted, time};

/// A name, a grammar, its inputs by size, the size that the literal algorithm gets, and the full
/// size.
type Workload = (
    &'static str,
    &'static str,
    fn(usize) -> String,
    usize,
    usize,
);

const ANBNCN: &str = include_str!("../samples/anbncn.gram");
const ARITHMETIC: &str = include_str!("../samples/arithmetic.gram");

/// As many a as b as c, in any order.
const EQUAL_COUNTS: &str = "1: S -> T T T {2, 5}\n2: T -> T T {3}\n3: T -> T T {4}\n4: T -> T T \
                            {2, 5}\n5: T -> a {6}\n6: T -> b {7}\n7: T -> c {5}";

/// The same letters on every run, without a short period.
fn scrambled(length: usize) -> String {
    (0..length as u64)
        .map(|at| {
            if (at * at + at / 3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 63 == 0 {
                'a'
            } else {
                'b'
            }
        })
        .collect()
}

fn three_runs(length: usize) -> String {
    ["a", "b", "c"]
        .map(|letter| letter.repeat(length / 3))
        .concat()
}

fn expression(length: usize) -> String {
    let parts: String = scrambled(length / 5)
        .chars()
        .map(|coin| if coin == 'a' { "(x+y)*" } else { "x*y+" })
        .collect();
    parts + "z"
}

const WORKLOADS: [Workload; 10] = [
    (
        "two tokens ahead",
        "L -> L R | R\nR -> i : B\nB -> B i | i",
        |n| {
            scrambled(n * 2 / 7)
                .replace('a', "i:i")
                .replace('b', "i:ii")
        },
        300,
        1_000_000,
    ),
    ("a^n b^n c^n", ANBNCN, three_runs, 300, 300_000),
    (
        "linear wcw",
        include_str!("../samples/wcw-linear.gram"),
        |n| [scrambled(n / 2), scrambled(n / 2)].join("c"),
        301,
        100_001,
    ),
    (
        "a^(4^n)",
        include_str!("../samples/power-of-four.gram"),
        |n| "a".repeat(n),
        256,
        16_384,
    ),
    ("S -> SS | a", "S -> SS | a", |n| "a".repeat(n), 300, 10_000),
    (
        "ambiguous sums",
        "E -> E+E | E*E | (E) | a",
        |n| "a+a*".repeat(n / 4) + "a",
        301,
        10_001,
    ),
    (
        "palindromes",
        "S -> aSa | bSb | a | b | ε",
        |n| "a".repeat(n),
        300,
        100_000,
    ),
    ("expressions", ARITHMETIC, expression, 301, 1_000_001),
    (
        "right-recursive list",
        "L -> I , L | I\nI -> a | b",
        |n| "a,b,".repeat(n / 4) + "a",
        301,
        500_001,
    ),
    (
        "Boolean ww",
        include_str!("../samples/boolean-ww.gram"),
        |n| scrambled(n / 2).repeat(2),
        300,
        4000,
    ),
];

fn decide(
    grammar: &Grammar,
    algorithm: Algorithm,
    input: &Input,
) -> Result<(Duration, Verdict), Box<dyn Error>> {
    // Every verdict here has to fit in 100 MB.
    let budget = Budget::default().with_memory(100);
    let judge = Judge::with_algorithm(grammar, algorithm, &budget)?;
    match time(|| judge.judge(input, &budget)) {
        (_, Verdict::Unknown(stop, _)) => Err(stop.into()),
        timed => Ok(timed),
    }
}

fn recognition(wanted: &impl Fn(&str) -> bool) -> Outcome {
    println!(
        "| Grammar | Small n | Literal GHR | Engine | Full n | At n/10 | At n \
         |\n|---|---|---|---|---|---|---|"
    );
    for (name, text, make, small, full) in
        WORKLOADS.into_iter().filter(|workload| wanted(workload.0))
    {
        let grammar: Grammar = text.parse()?;
        let run = |algorithm: Algorithm, size: usize| {
            decide(&grammar, algorithm, &grammar.tokenize(&make(size))?)
        };
        let literal = run(Algorithm::Literal, small)?;
        let engine = run(Algorithm::Auto, small)?;
        let tenth = run(Algorithm::Auto, full / 10)?;
        let whole = run(Algorithm::Auto, full)?;
        if [literal.1, engine.1, whole.1] != [Verdict::Accepted; 3] {
            return Err(format!("{name}: a wrong verdict").into());
        }
        println!(
            "| `{}` | {small} | {:.1?} | {:.1?} | {full} | {:.1?} | {:.1?} |",
            name.replace('|', "\\|"),
            literal.0,
            engine.0,
            tenth.0,
            whole.0
        );
    }
    Ok(())
}

fn programmed(wanted: &impl Fn(&str) -> bool) -> Outcome {
    let cases = [
        (
            "programmed a^n b^n c^n",
            include_str!("../samples/programmed-anbncn.gram"),
            three_runs(900),
            three_runs(900) + "c",
        ),
        (
            "programmed ww",
            include_str!("../samples/programmed-ww.gram"),
            scrambled(100).repeat(2),
            [&scrambled(99), "a", &scrambled(99), "b"].concat(),
        ),
        (
            "programmed a^(2^n)",
            include_str!("../samples/programmed-power-of-two.gram"),
            "a".repeat(64),
            "a".repeat(65),
        ),
        (
            "programmed equal counts",
            EQUAL_COUNTS,
            "cabbcaacbbacabc".repeat(4),
            "cabbcaacbbacabc".repeat(4).replacen('a', "b", 1),
        ),
        (
            "matrix a^n b^n c^n",
            include_str!("../samples/matrix-anbncn.gram"),
            three_runs(900),
            three_runs(900) + "c",
        ),
        (
            "random-context a^(2^n)",
            include_str!("../samples/random-context-power-of-two.gram"),
            "a".repeat(16),
            "a".repeat(12),
        ),
    ];
    println!("\n| Grammar | Tokens | Accepted | Near miss rejected |\n|---|---|---|---|");
    for (name, text, good, bad) in cases.into_iter().filter(|case| wanted(case.0)) {
        let grammar: Grammar = text.parse()?;
        let yes = decide(&grammar, Algorithm::Auto, &grammar.tokenize(&good)?)?;
        let no = decide(&grammar, Algorithm::Auto, &grammar.tokenize(&bad)?)?;
        if (yes.1, no.1) != (Verdict::Accepted, Verdict::Rejected) {
            return Err(format!("{name}: a wrong verdict").into());
        }
        println!(
            "| `{name}` | {} | {:.1?} | {:.1?} |",
            good.len(),
            yes.0,
            no.0
        );
    }
    Ok(())
}

fn beyond_verdicts() -> Outcome {
    let (budget, arithmetic, catalan): (_, Grammar, Grammar) = (
        Budget::default(),
        ARITHMETIC.parse()?,
        "S -> SS | a".parse()?,
    );
    let text = expression(100_001);
    let long = arithmetic.tokenize(&text)?;
    let longer = arithmetic.tokenize(&(text.clone() + "+"))?;
    let dense = catalan.tokenize(&"a".repeat(1000))?;
    let short = catalan.tokenize(&"a".repeat(200))?;
    let mut kept = Chart::new(&arithmetic, &long, &budget)?;

    let rows = [
        (
            "The whole chart of `S -> SS \\| a`, 1,000 tokens",
            time(|| Chart::new(&catalan, &dense, &budget).is_ok()),
        ),
        (
            "Chart and tree of an expression, 100,000 tokens",
            time(|| {
                Chart::new(&arithmetic, &long, &budget)
                    .is_ok_and(|chart| Forest::new(&chart, &budget).tree(&0_u32.into()).is_ok())
            }),
        ),
        (
            "Adding a token to that chart, and taking it away",
            time(|| {
                kept.update(&longer, &budget)
                    .and(kept.update(&long, &budget))
                    .is_ok()
            }),
        ),
        (
            "Counting the trees of `S -> SS \\| a`, 200 tokens",
            time(|| {
                Chart::new(&catalan, &short, &budget)
                    .is_ok_and(|chart| Forest::new(&chart, &budget).count().is_ok())
            }),
        ),
    ];
    println!("\n| Work | Time |\n|---|---|");
    rows.into_iter().try_for_each(|(name, (time, worked))| {
        println!("| {name} | {time:.1?} |");
        if worked {
            Ok(())
        } else {
            Err(format!("{name} failed").into())
        }
    })
}

/// The diagnosis is not in the library, so this times the command, from its start to its end.
fn diagnosis() -> Outcome {
    let program = format!("var y; {}out x;", "y = y + 1; out y; ".repeat(40));
    let cases = [
        (
            "arithmetic",
            ARITHMETIC,
            expression(5000) + "+*" + &expression(6000),
        ),
        ("a^n b^n c^n", ANBNCN, three_runs(9999) + "c"),
        (
            "boolean-language",
            include_str!("../samples/boolean-language.gram"),
            program,
        ),
    ];
    let folder = tempfile::TempDir::new()?;
    let file = folder.path().join("bench.gram");
    println!("\n| Grammar | Tokens | Cause and three repairs |\n|---|---|---|");
    for (name, text, input) in cases {
        std::fs::write(&file, text)?;
        let tokens = text.parse::<Grammar>()?.tokenize(&input)?.len();
        let (time, output) = time(|| {
            Command::new(env!("CARGO_BIN_EXE_gramscope"))
                .arg("explain")
                .arg(&file)
                .args([&input, "--json"])
                .output()
        });
        if !String::from_utf8(output?.stdout)?.contains("\"insert\"") {
            return Err(format!("{name}: no repair").into());
        }
        println!("| `{name}` | {tokens} | {time:.1?} |");
    }
    Ok(())
}

fn main() -> Outcome {
    let wanted = is_wanted;
    recognition(&wanted)?;
    programmed(&wanted)?;
    if wanted("diagnosis") {
        diagnosis()?;
    }
    if wanted("trees") {
        beyond_verdicts()
    } else {
        Ok(())
    }
}
