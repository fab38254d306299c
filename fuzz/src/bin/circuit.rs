#![no_main]

use gramscope::notation::Circuit;

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert!(!Circuit::read(text).is_err_and(|errors| errors.is_empty()));
});
