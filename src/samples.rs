//! The grammars of `samples/`, built into the binary.

pub(crate) struct Sample {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! samples {
    ($($name:literal),* $(,)?) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../samples/", $name, ".gram")) }),*]
    };
}

/// The explorer opens on the first.
pub(crate) const SAMPLES: &[Sample] = samples![
    "anbncn",
    "wcw",
    "wcw-linear",
    "exponential",
    "power-of-four",
    "declarations",
    "succinct",
    "growing-blocks",
    "turing-machine",
    "arithmetic",
    "dangling-else",
    "brackets",
    "english",
    "json",
    "small-language",
    "programmed-anbncn",
    "programmed-ww",
    "programmed-power-of-two",
    "programmed-erasing",
    "programmed-leftmost",
    "matrix-anbncn",
    "matrix-power-of-two",
    "random-context-anbncn",
    "random-context-power-of-two",
    "scattered-anbncn",
    "controlled-anbncn",
    "unrestricted-anbncn",
    "pushdown-palindromes",
    "contexts-declarations",
    "boolean-unequal",
    "boolean-ww",
    "boolean-power-of-two",
    "boolean-identifiers",
    "boolean-names",
    "boolean-language",
];

impl Sample {
    pub fn named(name: &str) -> Option<&'static Sample> {
        SAMPLES
            .iter()
            .find(|sample| sample.name == name.trim_end_matches(".gram"))
    }

    /// Its first line.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or("")
            .trim_start_matches("# ")
    }
}
