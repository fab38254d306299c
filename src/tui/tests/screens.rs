//! Whole screens, as snapshots.

use super::*;
use crate::operations::Operation;

#[test]
fn screens() {
    let long = "a".repeat(256);
    let wide = "(x+y)*".repeat(30) + "z";
    let cases = [
        ("start", "anbncn", "aabbcc", (120, 36), ""),
        ("start-small", "anbncn", "aabbcc", (80, 24), ""),
        ("one-pane", "anbncn", "abc", (44, 14), "esc t"),
        ("rejected", "anbncn", "abbcc", (120, 36), "esc w"),
        ("descended", "anbncn", "abbcc", (80, 24), "esc w enter"),
        (
            "never-predicted",
            "anbncn",
            "abc",
            (80, 24),
            "esc down w n n n n n",
        ),
        ("dotted-cells", "anbncn", "ab", (100, 36), "esc v z"),
        (
            "rule-at-the-cursor",
            "anbncn",
            "aabbcc",
            (120, 36),
            "shift-tab down down down right right right right right right",
        ),
        (
            "replay",
            "wcw",
            "abcab",
            (120, 36),
            "esc r down down right right right",
        ),
        ("cyk-replay", "anbncn", "abc", (120, 36), "esc c r end left"),
        ("overview", "power-of-four", &long, (80, 24), "esc o z"),
        (
            "scrolled-matrix-and-outline",
            "arithmetic",
            &wide,
            (120, 36),
            "esc pagedown",
        ),
        (
            "two-trees",
            "dangling-else",
            "if p then if p then go else go",
            (100, 24),
            "esc t s",
        ),
        (
            "folded-tree",
            "english",
            "I saw the man with a telescope",
            (120, 36),
            "esc t down right space",
        ),
        (
            "guided-derivation",
            "anbncn",
            "abc",
            (80, 24),
            "esc d right right",
        ),
        (
            "side-condition",
            "boolean-unequal",
            "abbcc",
            (80, 24),
            "esc d right",
        ),
        (
            "negation-fails",
            "boolean-unequal",
            "abc",
            (120, 36),
            "esc w s",
        ),
        (
            "programmed",
            "programmed-power-of-two",
            "aaaa",
            (120, 36),
            "esc d right right right right right",
        ),
        (
            "control-graph",
            "programmed-ww",
            "abab",
            (120, 36),
            "esc d right right",
        ),
        ("best-attempt", "programmed-anbncn", "aabbc", (120, 36), ""),
        (
            "matrices",
            "matrix-power-of-two",
            "aa",
            (120, 36),
            "esc d right",
        ),
        ("language", "dangling-else", "", (100, 24), "f3"),
        ("help", "anbncn", "", (80, 24), "esc d ?"),
    ];
    for (name, sample, input, (width, height), keys) in cases {
        insta::assert_snapshot!(
            name,
            Session::open(sample, input)
                .size(width, height)
                .keys(keys)
                .screen()
        );
    }
    let mut session = Session::open("arithmetic", "");
    insta::assert_snapshot!(
        "transform",
        session
            .size(100, 30)
            .transform(Operation::Binary)
            .keys("right right")
            .screen()
    );
}
