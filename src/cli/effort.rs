//! `--effort`, which the commands about a whole grammar share.

use crate::questions::Effort;

#[derive(clap::Args)]
pub(super) struct EffortArgument {
    /// Search so many times as long before giving up
    #[arg(long, value_name = "N", default_value = "1", value_parser = factor)]
    effort: f64,
}

impl EffortArgument {
    pub fn times(&self, base: f64) -> Effort {
        Effort(base * self.effort)
    }
}

fn factor(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("give a number above 0, such as 10 or 0.5")
}
