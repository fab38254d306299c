//! Characters as pdfLaTeX wants them, and back.

use crate::grammar::spelling::visible;

/// Signs that pdfLaTeX knows only in mathematics, and how they are written there.
#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"),
    ('ϵ', r"\epsilon"), ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"),
    ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"), ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', "o"),
    ('π', r"\pi"), ('ρ', r"\rho"), ('σ', r"\sigma"), ('ς', r"\varsigma"), ('τ', r"\tau"),
    ('υ', r"\upsilon"), ('φ', r"\varphi"), ('ϕ', r"\phi"), ('χ', r"\chi"), ('ψ', r"\psi"),
    ('ω', r"\omega"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Θ', r"\Theta"), ('Λ', r"\Lambda"),
    ('Ξ', r"\Xi"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"),
    ('Ψ', r"\Psi"), ('Ω', r"\Omega"), ('Α', "A"), ('Β', "B"), ('Ε', "E"), ('Ζ', "Z"), ('Η', "H"),
    ('Ι', "I"), ('Κ', "K"), ('Μ', "M"), ('Ν', "N"), ('Ο', "O"), ('Ρ', "P"), ('Τ', "T"), ('Χ', "X"),
    ('→', r"\to"), ('←', r"\gets"), ('↔', r"\leftrightarrow"), ('⇒', r"\Rightarrow"),
    ('⇐', r"\Leftarrow"), ('⇔', r"\Leftrightarrow"), ('↦', r"\mapsto"), ('↑', r"\uparrow"),
    ('↓', r"\downarrow"), ('¬', r"\neg"), ('∧', r"\wedge"), ('∨', r"\vee"), ('∀', r"\forall"),
    ('∃', r"\exists"), ('∅', r"\emptyset"), ('∪', r"\cup"), ('∩', r"\cap"), ('∈', r"\in"),
    ('∉', r"\notin"), ('⊂', r"\subset"), ('⊆', r"\subseteq"), ('⊃', r"\supset"), ('⊇', r"\supseteq"),
    ('∖', r"\setminus"), ('⊥', r"\bot"), ('⊤', r"\top"), ('⊢', r"\vdash"), ('⊣', r"\dashv"),
    ('⊨', r"\models"), ('≤', r"\le"), ('≥', r"\ge"), ('≠', r"\ne"), ('≡', r"\equiv"),
    ('≈', r"\approx"), ('∼', r"\sim"), ('⊕', r"\oplus"), ('⊗', r"\otimes"), ('∘', r"\circ"),
    ('∗', r"\ast"), ('⋆', r"\star"), ('⋅', r"\cdot"), ('•', r"\bullet"), ('−', "-"),
    ('∞', r"\infty"), ('√', r"\surd"), ('∑', r"\sum"), ('∏', r"\prod"), ('∂', r"\partial"),
    ('⟨', r"\langle"), ('⟩', r"\rangle"), ('⌊', r"\lfloor"), ('⌋', r"\rfloor"), ('⌈', r"\lceil"),
    ('⌉', r"\rceil"), ('▷', r"\triangleright"), ('◁', r"\triangleleft"), ('◇', r"\diamond"),
    ('♯', r"\sharp"), ('♭', r"\flat"), ('⊔', r"\sqcup"), ('⊓', r"\sqcap"), ('∣', r"\mid"),
    ('│', r"\vert"), ('′', r"{}^\prime"), ('ℓ', r"\ell"),
    ('₀', "{}_0"), ('₁', "{}_1"), ('₂', "{}_2"), ('₃', "{}_3"), ('₄', "{}_4"), ('₅', "{}_5"),
    ('₆', "{}_6"), ('₇', "{}_7"), ('₈', "{}_8"), ('₉', "{}_9"), ('ₐ', "{}_a"), ('ₑ', "{}_e"),
    ('ᵢ', "{}_i"), ('ⱼ', "{}_j"), ('ₖ', "{}_k"), ('ₘ', "{}_m"), ('ₙ', "{}_n"), ('ₓ', "{}_x"),
    ('⁰', "{}^0"), ('¹', "{}^1"), ('²', "{}^2"), ('³', "{}^3"), ('⁴', "{}^4"), ('⁵', "{}^5"),
    ('⁶', "{}^6"), ('⁷', "{}^7"), ('⁸', "{}^8"), ('⁹', "{}^9"), ('ⁿ', "{}^n"), ('⁺', "{}^+"),
    ('⁽', "{}^("), ('⁾', "{}^)"),
];

const IN_MATHEMATICS: &str = r"\ensuremath{";
/// The typewriter font has every ASCII sign at its own code.
const BY_CODE: &str = r"{\normalfont\ttfamily\char";

/// Text in which no sign means anything to LaTeX or to forest.
pub(crate) fn escape(text: &str) -> String {
    let letter = |letter: char| match SIGNS.iter().find(|sign| sign.0 == letter) {
        Some((_, written)) => format!("{IN_MATHEMATICS}{written}}}"),
        None if letter == ' ' => "\\ ".to_owned(),
        None if "\\{}$&#^_%~<>|\"`[]".contains(letter) => format!("{BY_CODE}{}}}", letter as u32),
        // Two in a row would become a dash.
        None if letter == '-' => "{-}".to_owned(),
        None => letter.to_string(),
    };
    visible(text).chars().map(letter).collect()
}

/// The first character of an escaped text, and the rest.
fn first_letter(text: &str) -> Option<(char, &str)> {
    if let Some(rest) = text.strip_prefix(IN_MATHEMATICS) {
        return SIGNS.iter().find_map(|&(sign, written)| {
            Some((sign, rest.strip_prefix(written)?.strip_prefix('}')?))
        });
    }
    if let Some(rest) = text.strip_prefix(BY_CODE) {
        let (code, rest) = rest.split_once('}')?;
        return Some((code.parse::<u8>().ok()?.into(), rest));
    }
    if let Some(rest) = text.strip_prefix("{-}") {
        return Some(('-', rest));
    }
    let mut letters = text.chars();
    let first = match letters.next()? {
        // A person may have added `\#` or `\_`.
        '\\' => letters.next().filter(|sign| " #$%&_{}".contains(*sign))?,
        '{' => return None,
        other => other,
    };
    Some((first, letters.as_str()))
}

/// Reads what [`escape`] has written, up to a closing brace, and gives the rest after that.
pub(super) fn unescape(mut text: &str) -> Option<(String, &str)> {
    let mut plain = String::new();
    loop {
        if let Some(rest) = text.strip_prefix('}') {
            return Some((plain, rest));
        }
        let (letter, rest) = first_letter(text)?;
        plain.push(letter);
        text = rest;
    }
}
