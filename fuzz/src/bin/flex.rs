#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gramscope_fuzz::check_scanner(bytes));
