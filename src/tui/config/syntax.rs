//! Reads RON, the syntax of the configuration and of the built-in themes.

use serde::de::DeserializeOwned;

/// `Some` need not be written, and a text of only comments is the default. An error starts with its
/// line and column.
pub fn parse<T: DeserializeOwned + Default>(text: &str) -> Result<T, String> {
    if text
        .lines()
        .map(str::trim)
        .all(|line| line.is_empty() || line.starts_with("//"))
    {
        return Ok(T::default());
    }
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| {
        format!(
            "{}:{}: {}",
            error.span.start.line, error.span.start.col, error.code
        )
    })
}
