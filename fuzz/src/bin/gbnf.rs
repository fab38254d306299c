#![no_main]

use gramscope::notation::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gramscope_fuzz::check_reader(bytes, Dialect::Gbnf));
