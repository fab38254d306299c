#![no_main]

use gramscope::notation::Dialect;

// A text in a code fence is weighed as homework is, and not taken at its word.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let fenced = [b"```\n", bytes, b"\n```\n"].concat();
    gramscope_fuzz::check_reader(&fenced, Dialect::Markdown);
});
