#![no_main]

use gramscope::notation::read_automaton;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (automaton, diagnostics) = read_automaton(text);
    assert!(automaton.is_some() || !diagnostics.is_empty());
});
