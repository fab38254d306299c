//! Rules typed in LaTeX: `S \to aSb \mid \epsilon`, alone, within `$…$` or in `align`.
//!
//! The text is rewritten into `.gram` in place. Every byte keeps its position, so the spans of the
//! reading hold for the text as it was written.

//!
//! In what `convert --to latex` prints, the type of a word says what it is: `\texttt` a terminal,
//! `\textit` a nonterminal, `\textsf` a token, and `\textrm` a piece of `.gram` as it stands. Such a
//! text has the comment [`MARK`], and its directives are comments too.

mod letters;

pub(crate) use letters::escape;

use super::draft::Draft;
use super::scanner::{Scanner, lines};
use super::{Code, Role, Span, gram, print};

/// The line by which a printed grammar is known.
pub(crate) const MARK: &str = "% gramscope reads this back, with the directives in the comments.";

const ARROWS: [&str; 6] = [
    "to",
    "rightarrow",
    "longrightarrow",
    "Coloneqq",
    "produces",
    "mapsto",
];

/// The commands that stand for a sign. None is longer than its command.
const SIGNS: [(&str, &str); 41] = [
    ("triangleleft", "◁"),
    ("lhd", "◁"),
    ("trianglelefteq", "⊴"),
    ("unlhd", "⊴"),
    ("trianglerighteq", "⊵"),
    ("unrhd", "⊵"),
    ("triangleright", "▷"),
    ("rhd", "▷"),
    ("colon", ":"),
    ("mid", "|"),
    ("vert", "|"),
    ("textbar", "|"),
    ("|", "|"),
    ("epsilon", "ε"),
    ("varepsilon", "ε"),
    ("eps", "ε"),
    ("lambda", "ε"),
    ("Lambda", "ε"),
    ("emptyset", "∅"),
    ("varnothing", "∅"),
    ("neg", "~"),
    ("lnot", "~"),
    ("times", "×"),
    ("cdot", "·"),
    ("ast", "*"),
    ("lbrace", "{"),
    ("rbrace", "}"),
    ("ldots", "…"),
    ("dots", "…"),
    ("cdots", "…"),
    ("land", "∧"),
    ("wedge", "∧"),
    ("lor", "∨"),
    ("vee", "∨"),
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("sigma", "σ"),
    ("prime", "'"),
    ("\\", "\n"),
];

/// The commands that only set the type or the space.
const LOOKS: [&str; 31] = [
    "hline",
    "newline",
    "par",
    "text",
    "texttt",
    "textit",
    "textbf",
    "textrm",
    "textsf",
    "textsc",
    "mathrm",
    "mathit",
    "mathtt",
    "mathbf",
    "mathsf",
    "mbox",
    "emph",
    "mathop",
    "mathbin",
    "mathrel",
    "quad",
    "qquad",
    "big",
    "Big",
    "left",
    "right",
    "nonumber",
    "notag",
    "item",
    "noindent",
    "displaystyle",
];

/// The commands whose arguments are no part of a rule.
const FRAMES: [&str; 6] = ["begin", "end", "label", "tag", "hspace", "vspace"];

/// The name of the command that the scanner has just passed the backslash of.
fn command<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    let start = scanner.at;
    if scanner
        .take_while(|letter| letter.is_ascii_alphabetic())
        .is_empty()
    {
        scanner.bump();
    }
    &scanner.text[start..scanner.at]
}

fn has_arrow(line: &str) -> bool {
    let names = line.split('\\').skip(1);
    let mut names = names.map(|rest| rest.split(|it: char| !it.is_ascii_alphabetic()).next());
    names.any(|name| name.is_some_and(|name| ARROWS.contains(&name)))
}

/// Whether some line has one of LaTeX's arrows, and none has a plain one.
pub(super) fn is_evident(text: &str) -> bool {
    let code = || gram::code_lines(text).map(|line| &text[line]);
    text.contains(MARK)
        || text.contains('\\')
            && code().any(has_arrow)
            && !code().any(|line| ["->", "→", "::="].iter().any(|it| line.contains(it)))
}

struct Rewriter<'a> {
    scanner: Scanner<'a>,
    out: String,
    /// Whether the text has the [`MARK`].
    is_printed: bool,
    is_in_cases: bool,
    draft: &'a mut Draft,
}

impl Rewriter<'_> {
    /// Puts a text in place of what has been passed since the last one, and fills up with spaces.
    fn put(&mut self, text: &str) {
        self.out.push_str(text);
        let missing = self.scanner.at - self.out.len();
        self.out.extend(std::iter::repeat_n(' ', missing));
    }

    fn skip_arguments(&mut self) {
        while self.scanner.eat("{") {
            let mut depth = 1;
            while depth > 0
                && let Some(letter) = self.scanner.bump()
            {
                depth += i32::from(letter == '{') - i32::from(letter == '}');
            }
        }
    }

    /// After a command of a printed grammar that sets the type of a word: the word in `.gram`.
    fn typed_word(&mut self, command: &str) -> Option<String> {
        let written = self
            .scanner
            .rest()
            .strip_prefix('{')
            .filter(|_| self.is_printed)?;
        let (text, rest) = letters::unescape(written)?;
        let word = match command {
            "texttt" => print::quoted(&text),
            "textit" | "textsf" => print::nonterminal(&text).into_owned(),
            "textrm" | "text" => text,
            _ => return None,
        };
        let end = self.scanner.at + 1 + written.len() - rest.len();
        // It must fit in the place of what it replaces.
        (word.len() <= end - self.out.len()).then(|| {
            self.scanner.at = end;
            word
        })
    }

    /// After `\langle`: the name, without the commands that set its type.
    fn angled(&mut self) -> Option<String> {
        let (inside, _) = self.scanner.rest().lines().next()?.split_once("\\rangle")?;
        let name = inside
            .rsplit('{')
            .next()?
            .trim_matches([' ', '}'])
            .replace('\\', "");
        // Only where every byte is a character can the name be moved.
        if !inside.is_ascii() || name.is_empty() {
            return None;
        }
        self.scanner.at += inside.len() + "\\rangle".len();
        Some(format!("⟨{name}⟩"))
    }

    fn command(&mut self) {
        let start = self.scanner.at - 1;
        let name = command(&mut self.scanner);
        if name == "\\" && self.scanner.eat("[") {
            self.scanner
                .take_while(|letter| letter != ']' && letter != '\n');
            self.scanner.eat("]");
        }
        if let Some(word) = self.typed_word(name) {
            self.put(&word);
        } else if ARROWS.contains(&name) {
            self.put("->");
        } else if name == "\\" && self.is_in_cases {
            // A last row may end in `\\` too.
            let is_last = self.scanner.text[self.scanner.at..]
                .trim_start()
                .starts_with("\\end");
            self.put(if is_last { "" } else { "|" });
        } else if let Some((_, sign)) = SIGNS.iter().find(|(known, _)| *known == name) {
            self.put(sign);
        } else if FRAMES.contains(&name) {
            if self.scanner.rest().starts_with("{cases}") {
                self.is_in_cases = name == "begin";
            }
            self.skip_arguments();
            self.put("");
        } else if name == "langle"
            && let Some(angled) = self.angled()
        {
            self.put(&angled);
        } else if name.len() == 1 && "&{}#$%_".contains(name) {
            self.put(name);
        } else if LOOKS.contains(&name) || (name.len() == 1 && " ,;:!()[]".contains(name)) {
            self.put("");
        } else {
            let message = format!("the command `\\{name}` is not known here");
            self.draft
                .error(Code::Unsupported, start..self.scanner.at, message)
                .help("type the character that it stands for");
            self.put("");
        }
    }

    /// `_{12}` becomes `_12`, so that it stays a part of its name.
    fn subscript(&mut self) {
        let mut ahead = self.scanner.clone();
        let is_grouped = ahead.eat("{");
        let index = ahead.take_while(|letter| letter.is_ascii_alphanumeric());
        if is_grouped && ahead.eat("}") {
            self.scanner.at = ahead.at;
            // A printed `A1` has its digits as an index.
            let is_number = self.is_printed && index.bytes().all(|byte| byte.is_ascii_digit());
            let primes = self.scanner.take_while(|letter| letter == '\'');
            return self.put(&format!(
                "{}{index}{primes}",
                if is_number { "" } else { "_" }
            ));
        }
        self.put("_");
    }

    /// Whether the `,` or `.` just passed is the punctuation of the sentence that the rule is in.
    fn ends_rule(&self) -> bool {
        let rest = self.scanner.rest().trim_start_matches(' ');
        ["\\quad", "\\qquad", "\\\\"]
            .iter()
            .any(|it| rest.starts_with(it))
    }

    fn line(&mut self, line: Span) {
        self.scanner.end = line.end;
        while let Some(letter) = self.scanner.bump() {
            match letter {
                '\\' => self.command(),
                '%' => {
                    self.draft
                        .paint(self.scanner.at - 1..line.end, Role::Comment);
                    self.scanner.at = line.end;
                    self.put("");
                }
                '_' => self.subscript(),
                ',' | '.' if self.ends_rule() => self.put("\n"),
                '$' | '&' | '~' | '{' | '}' => self.put(""),
                _ => self.out.push(letter),
            }
        }
    }
}

/// The text as `.gram`.
pub(super) fn rewritten(text: &str, draft: &mut Draft) -> String {
    let mut rewriter = Rewriter {
        scanner: Scanner::new(text, 0..0),
        out: String::with_capacity(text.len()),
        is_printed: text.contains(MARK),
        is_in_cases: false,
        draft,
    };
    let is_document =
        text.contains("\\begin{document}") || text.contains('$') || text.contains("\\[");
    for line in lines(text) {
        // The rows of `cases` are alternatives of one rule.
        let gap = &text[rewriter.out.len()..line.start];
        rewriter.out += &if rewriter.is_in_cases {
            " ".repeat(gap.len())
        } else {
            gap.to_owned()
        };
        rewriter.scanner.at = line.start;
        let written = &text[line.clone()];

        if rewriter.is_printed
            && let Some(directive) = written.strip_prefix("% ").filter(|it| it.starts_with('%'))
        {
            rewriter.scanner.at = line.end;
            rewriter.put(&format!("  {directive}"));
        } else if !rewriter.is_in_cases && is_around_rules(written, is_document) {
            rewriter.draft.paint(line.clone(), Role::Directive);
            rewriter.scanner.at = line.end;
            rewriter.put("");
        } else if let Some(formulae) = inline_rules(written) {
            for formula in formulae {
                rewriter.scanner.at = line.start + formula.start;
                rewriter.put("\n");
                rewriter.line(line.start + formula.start..line.start + formula.end);
            }
            rewriter.scanner.at = line.end;
            rewriter.put("");
        } else {
            rewriter.line(line);
        }
    }
    rewriter.out
}

/// Whether a line is a part of the preamble, of the frame of the rules, or of the prose.
fn is_around_rules(line: &str, is_document: bool) -> bool {
    let bars = ["\\mid", "\\vert", "\\textbar", "|"];
    let opening = line
        .trim_start_matches(['&', '$', ' ', '{', '}'])
        .trim_start_matches("\\quad")
        .trim_start_matches(['\\', ';', ',', ' ']);
    let goes_on = match is_document {
        true => {
            bars.iter()
                .any(|bar| opening.starts_with(bar.trim_start_matches('\\')))
                && !opening.starts_with("midrule")
        }
        false => bars.iter().any(|bar| line.contains(bar)),
    };
    let is_prose = if is_document {
        !line.starts_with('%') && !line.contains("{cases}")
    } else {
        line.starts_with('\\')
    };
    is_prose && !has_arrow(line) && !goes_on
}

/// The formulae that are whole rules, in a line of prose such as `Take $S \to aS$ and $S \to b$.`
fn inline_rules(line: &str) -> Option<Vec<Span>> {
    let signs = line
        .match_indices('$')
        .map(|(at, _)| at)
        .filter(|&at| !line[..at].ends_with('\\'));
    let signs: Vec<usize> = signs.collect();
    let formulae = signs.chunks_exact(2).map(|pair| pair[0] + 1..pair[1]);
    let is_rule = |formula: &Span| {
        let text = line[formula.clone()].trim();
        // In a table the arrow may be a formula by itself, and `f : A \to B` is a function.
        has_arrow(text)
            && text.contains(' ')
            && !ARROWS.iter().any(|arrow| {
                text.strip_prefix('\\')
                    .is_some_and(|rest| rest.starts_with(arrow))
            })
    };
    let rules: Vec<Span> = formulae.filter(is_rule).collect();
    let is_function = |rule: &Span| {
        line[rule.clone()]
            .split('\\')
            .next()
            .is_some_and(|head| head.contains(':'))
    };
    let has_prose = line
        .split('$')
        .step_by(2)
        .flat_map(str::split_whitespace)
        .any(|it| it.len() > 2 && it.chars().all(char::is_alphabetic));
    (has_prose && !rules.is_empty())
        .then(|| rules.into_iter().filter(|it| !is_function(it)).collect())
}
