//! Times what real languages need: the lexer, locally ambiguous input, parse tables and large
//! grammars. `cargo bench --bench documents -- WORD` runs the rows that contain a word.

mod timing;

use gramscope::budget::Budget;
use gramscope::grammar::Grammar;
use gramscope::language::{Judge, Verdict};
use gramscope::notation::{Dialect, read};
use gramscope::tables::{Method, Table};
use std::fmt::Write;
use std::process::Command;
use timing::{Outcome, is_wanted, time};

const JSON: &str = include_str!("../samples/json.gram");

/// JSON by its characters, with white space on both sides of each sign, as its RFC has it.
const JSON_ABNF: &str = r#"
text   = blank value blank
value  = %s"true" / %s"null" / object / array / 1*DIGIT / string
object = blank "{" blank [pair *(blank "," blank pair)] blank "}" blank
array  = blank "[" blank [value *(blank "," blank value)] blank "]" blank
pair   = string blank ":" blank value
string = DQUOTE *(%x20-21 / %x23-10FFFF) DQUOTE
blank  = *(SP / LF)
"#;

fn json_value(dice: &mut fastrand::Rng, size: usize, indent: &str, out: &mut String) {
    let word = |dice: &mut fastrand::Rng| -> String {
        (0..dice.usize(3..12)).map(|_| dice.lowercase()).collect()
    };
    if size < 3 {
        *out += &if dice.bool() {
            format!("\"{}\"", word(dice))
        } else {
            dice.u16(..).to_string()
        };
        return;
    }
    let (parts, is_object) = (dice.usize(2..7), dice.bool());
    let inner = format!("{indent}  ");
    for part in 0..parts {
        *out += if part > 0 {
            ","
        } else if is_object {
            "{"
        } else {
            "["
        };
        *out += &inner;
        if is_object {
            *out += &format!("\"{}\": ", word(dice));
        }
        json_value(dice, size / parts, &inner, out);
    }
    *out += indent;
    *out += if is_object { "}" } else { "]" };
}

/// An indented document of about 10 MB.
fn json_document() -> String {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut out = "[0".to_owned();
    while out.len() < 10_000_000 {
        out += ",\n";
        json_value(&mut dice, 500, "\n", &mut out);
    }
    out + "]"
}

fn documents() -> Outcome {
    let text = json_document();
    let budget = Budget::default();
    for (name, source, dialect) in [
        ("tokens", JSON, Dialect::Gram),
        ("ABNF", JSON_ABNF, Dialect::Abnf),
    ] {
        let grammar = read(source, dialect)
            .grammar
            .ok_or("the grammar has errors")?;
        let (cutting, input) = time(|| grammar.tokenize(&text));
        let input = input?;
        let (deciding, verdict) = time(|| Judge::new(&grammar).judge(&input, &budget));
        if verdict != Verdict::Accepted {
            return Err(format!("{name}: a wrong verdict").into());
        }
        println!(
            "| JSON of 10 MB, by {name}: cutting it into {} tokens | {cutting:.1?} |",
            input.len()
        );
        println!("| JSON of 10 MB, by {name}: the verdict | {deciding:.1?} |");
    }
    Ok(())
}

/// A grammar for bison in the shape of SQL's: many statements, and many keywords that may be names.
fn statements(count: usize, keywords: usize) -> Result<String, std::fmt::Error> {
    let mut out = "%token NAME".to_owned();
    (0..keywords).try_for_each(|it| write!(out, " K{it}"))?;
    (0..count).try_for_each(|it| write!(out, " S{it}"))?;
    out += "\n%left '+'\n%left '*'\n%%\nall: statement | all ';' statement;\n";
    out += "value: name | value '+' value | value '*' value | '(' value ')';\nname: NAME";
    (0..keywords).try_for_each(|it| write!(out, " | K{it}"))?;
    out += ";\n";
    for it in 0..count {
        let [one, other] = [it * 7 % keywords, it * 13 % keywords];
        writeln!(
            out,
            "statement: S{it} K{one} name options{it} | S{it} '(' value ')' K{other} '=' name;"
        )?;
        writeln!(
            out,
            "options{it}: %empty | options{it} ',' K{other} '[' value ']' | options{it} '.' name;"
        )?;
    }
    Ok(out)
}

fn tables() -> Outcome {
    let budget = Budget::default();
    let large = statements(370, 450)?;
    let build = |text: &str, method| -> Result<Table, Box<dyn std::error::Error>> {
        let grammar = read(text, Dialect::Yacc)
            .grammar
            .ok_or("the grammar has errors")?;
        Ok(Table::new(&grammar, method, &budget)?)
    };
    let (ours, table) = time(|| build(&large, Method::Lalr));
    println!(
        "| Reading a grammar and building its LALR table, {} states | {ours:.1?} |",
        table?.states().unwrap_or(0)
    );
    let folder = tempfile::TempDir::new()?;
    std::fs::write(folder.path().join("large.y"), &large)?;
    match time(|| {
        Command::new("bison")
            .arg("large.y")
            .current_dir(folder.path())
            .output()
    }) {
        (theirs, Ok(output)) if output.status.success() => {
            println!("| The same by bison, which also packs and writes it | {theirs:.1?} |")
        }
        _ => println!("| The same by bison | it is not installed |"),
    }
    let small = statements(15, 20)?;
    let methods = [
        Method::Ll(1),
        Method::Ll(2),
        Method::Lr0,
        Method::Slr,
        Method::Lalr,
        Method::Lr1,
    ];
    let (all, worked) = time(|| methods.iter().all(|&method| build(&small, method).is_ok()));
    println!("| All six tables of a grammar of 100 rules | {all:.1?} |");
    if worked {
        Ok(())
    } else {
        Err("a table failed".into())
    }
}

fn large_grammar() -> Outcome {
    const HEADS: usize = 20_000;
    let mut text = String::new();
    for at in 0..HEADS {
        let [next, other] = [(at + 1) % HEADS, at * 7 % HEADS];
        writeln!(
            text,
            "Name{at} -> word{at} Name{next} | Name{other} other | last{at}"
        )?;
    }
    let (preparing, judge) = time(|| {
        text.parse::<Grammar>()
            .ok()
            .map(|grammar| Judge::new(&grammar))
    });
    judge.ok_or("the grammar has errors")?;
    println!("| Reading and preparing a grammar of 60,000 rules | {preparing:.1?} |");
    Ok(())
}

fn main() -> Outcome {
    println!("| Work | Time |\n|---|---|");
    type Part = (&'static str, fn() -> Outcome);
    let parts: [Part; 3] = [
        ("JSON", documents),
        ("tables", tables),
        ("large", large_grammar),
    ];
    parts
        .iter()
        .filter(|(name, _)| is_wanted(name))
        .try_for_each(|(_, run)| run())
}
