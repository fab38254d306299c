//! Every reader ends, and none panics, whatever it is given.

use super::*;

/// Every reader ends, its places lie in the text, and what it reads can be printed.
fn check_any_text(text: &str) {
    for reading in Dialect::ALL
        .into_iter()
        .chain([Dialect::detect(text, None)])
        .map(|dialect| read(text, dialect))
    {
        let related = reading.diagnostics.iter().flat_map(|it| {
            it.related
                .iter()
                .map(|(span, _)| span)
                .chain([&it.span])
                .chain(it.fix.iter().map(|fix| &fix.span))
        });
        assert!(
            related
                .chain(&reading.source.rule_spans)
                .chain(reading.roles.iter().map(|(span, _)| span))
                .all(|span| text.get(span.clone()).is_some())
        );
        assert_eq!(reading.grammar.is_none(), reading.first_error().is_some());
        reading.grammar.inspect(assert_reads_back);
    }
    assert_eq!(
        read_automaton(text).0.is_some(),
        read_automaton(text)
            .1
            .iter()
            .all(|it| it.severity != Severity::Error)
    );
    assert!(Circuit::read(text).map_or_else(
        |errors| !errors.is_empty(),
        |circuit| !circuit.gates.is_empty()
    ));
}

#[test]
fn arbitrary_bytes_never_panic() {
    let seeds: Vec<&str> = DIALECT_FILES
        .iter()
        .map(|file| file.1)
        .chain(SAMPLES.iter().step_by(3).map(|it| it.text))
        .collect();
    let edits = vec(
        (
            any::<prop::sample::Index>(),
            0..4_usize,
            "[ -~\n\rε→⟨⟩∅⌊⌋“”’\u{301}]{0,3}",
        ),
        1..8,
    );
    for_all(
        4000,
        (prop::sample::select(seeds), edits, vec(any::<u8>(), 0..60)),
        |(seed, edits, noise)| {
            let mut bytes = seed.as_bytes().to_vec();
            for (at, removed, added) in edits {
                let at = at.index(bytes.len());
                bytes.splice(at..(at + removed).min(bytes.len()), added.bytes());
            }
            [bytes, noise]
                .iter()
                .filter_map(|bytes| decode(bytes).ok())
                .for_each(|(text, _)| check_any_text(&text));
        },
    );
}

/// Long heads outside ASCII once made the search for heads inside words cubic.
#[test]
fn the_search_for_heads_inside_a_word_is_linear_in_the_word() {
    check_any_text(
        &decode(include_bytes!("../../../tests/data/fuzz-long-heads.bin"))
            .unwrap()
            .0,
    );

    let letters = 400;
    let heads: String = (1..200)
        .map(|length| format!("{}x -> a\n", "Ж".repeat(length)))
        .collect();
    gram::COMPARED_BYTES.set(0);
    read(
        &format!("%symbols letters\nS -> {}\n{heads}", "Ж".repeat(letters)),
        Dialect::Gram,
    );
    // At each letter, heads of up to 100 letters of two bytes are tried.
    let compared = gram::COMPARED_BYTES.get();
    assert!(
        (letters..letters * 100 * 101).contains(&compared),
        "{compared} bytes"
    );
}

#[test]
fn every_reader_stops_when_its_budget_is_cancelled() {
    let budget = crate::budget::Budget::default();
    budget.cancel();
    let production = "<production><left>S</left><right>a</right></production>".repeat(500);
    let texts = [
        (Dialect::Gram, "S -> a\n".repeat(500)),
        (Dialect::Nltk, "S -> 'a'\n".repeat(500)),
        (Dialect::Grammophone, "S -> a .\n".repeat(500)),
        (Dialect::WhaleCalf, "S -> a;\n".repeat(500)),
        (Dialect::Bnf, "s ::= 'a'\n".repeat(500)),
        (
            Dialect::Jflap,
            format!("<structure><type>grammar</type>{production}</structure>"),
        ),
    ];
    for (dialect, text) in texts {
        assert_eq!(
            read_within(
                &text,
                dialect,
                crate::notation::Request {
                    open: &|_| Err(String::new()),
                    hints: &Default::default(),
                    is_own_file: true,
                    budget: &budget
                }
            )
            .err(),
            Some(crate::budget::Stop::Cancelled)
        );
    }
}
