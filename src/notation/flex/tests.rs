use crate::notation::read_with_scanner;
use crate::testing::for_all;
use proptest::prelude::any;
use regex_automata::nfa::thompson::pikevm::PikeVM;

fn cut(scanner: &str, text: &str) -> Vec<(String, String)> {
    let reading = read_with_scanner("%token T0 T1 T2 T3\n%%\ns : T0 'a' 'b' ;", scanner);
    let grammar = reading
        .grammar
        .unwrap_or_else(|| panic!("{scanner}\n{:?}", reading.diagnostics));
    let input = grammar.tokenize(text).unwrap();
    (0..input.len())
        .map(|at| {
            (
                grammar.name(input.tokens()[at]).to_owned(),
                input.token(at).to_owned(),
            )
        })
        .collect()
}

#[test]
fn each_sign_of_a_pattern_means_what_it_means_to_flex() {
    for (pattern, text, token) in [
        (r#""a|b"+"#, "a|ba|b", "a|ba|b"),
        (r"[a-z]{-}[b]+", "acb", "ac"),
        (r"[]a[:digit:]-]+", "]1-a!", "]1-a"),
        (r"(?i:ab)c", "ABcC", "ABc"),
        (r"(?x: a b /* c */ )", "ab", "ab"),
        (r"\x61\142{2,3}", "abbbb", "abbb"),
        (r"a+$", "a aa\n", "aa"),
        (r"a+/b*c", "aabbc", "aa"),
        (r"[\x80-\xff]+", "éß!", "éß"),
    ] {
        assert_eq!(
            cut(&format!("%%\n{pattern} return T0;\n"), text),
            [("T0".into(), token.into())],
            "{pattern}"
        );
    }
}

#[test]
fn a_long_trailing_context_is_not_read_again_for_each_token() {
    assert_eq!(
        cut("%%\na/a*b return T0;\n", &("a".repeat(300_000) + "b")).len(),
        300_000
    );
}

fn random_pattern(dice: &mut fastrand::Rng, depth: usize) -> String {
    match dice.u8(..if depth == 0 { 4 } else { 8 }) {
        leaf @ 0..4 => ["a", "b", "[ac]", "[^b]"][usize::from(leaf)].to_owned(),
        4 => format!(
            "({}|{})",
            random_pattern(dice, depth - 1),
            random_pattern(dice, depth - 1)
        ),
        5 => format!("({})+", random_pattern(dice, depth - 1)),
        _ => random_pattern(dice, depth - 1) + &random_pattern(dice, depth - 1),
    }
}

/// The definition: at each place the longest match of any rule, and in a tie the earliest rule.
#[test]
fn random_scanners_cut_as_the_definition_says() {
    for_all(150, any::<u64>(), |seed| {
        let mut dice = fastrand::Rng::with_seed(seed);
        let rules: Vec<(bool, String, &str)> = (0..4)
            .map(|_| {
                (
                    dice.u8(..5) == 0,
                    random_pattern(&mut dice, 2),
                    *dice.choice(&["", "", "b", "ab"]).unwrap(),
                )
            })
            .collect();
        let line = |(number, (is_anchored, head, trail)): (usize, &(bool, String, &str))| {
            format!(
                "{}{head}{}{trail} return T{number};\n",
                if *is_anchored { "^" } else { "" },
                if trail.is_empty() { "" } else { "/" }
            )
        };
        let scanner = format!(
            "%%\n{}",
            rules.iter().enumerate().map(line).collect::<String>()
        );
        let wholes: Vec<PikeVM> = rules
            .iter()
            .map(|(_, head, trail)| PikeVM::new(&format!("^(?:{head}){trail}$")).unwrap())
            .collect();
        let text: String = (0..14)
            .map(|_| *dice.choice(&['a', 'a', 'b', 'b', 'c', '\n']).unwrap())
            .collect();
        let mut expected = Vec::new();
        let mut at = 0;
        while at < text.len() {
            let matches = |&(end, rule): &(usize, usize)| {
                (!rules[rule].0 || at == 0 || text[..at].ends_with('\n'))
                    && wholes[rule].is_match(&mut wholes[rule].create_cache(), &text[at..end])
            };
            let found = (at + 1..=text.len())
                .rev()
                .flat_map(|end| (0..4).map(move |rule| (end, rule)))
                .find(matches);
            let end = found.map_or(at + 1, |(end, rule)| end - rules[rule].2.len());
            expected.extend(found.map(|(_, rule)| (format!("T{rule}"), text[at..end].to_owned())));
            at = end;
        }
        assert_eq!(cut(&scanner, &text), expected, "{scanner}{text:?}");
    });
}
