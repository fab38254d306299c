//! What a typed file leaves open, and the form of an answer.

use super::lines::{self, Edit, RuleLine};
use super::{frame, signs, symbols};
use crate::grammar::Grammar;
use crate::notation::diagnostic::Interpretation;
use crate::notation::{Code, Reading, Span};

/// Gives the answers that the text suggests, other than taking it as it stands.
type Question = fn(&Scene) -> Vec<Assumption>;

/// Each question sees the text under the answers to those before it.
pub(super) const QUESTIONS: [Question; 10] = [
    signs::arrow,
    frame::around_the_rules,
    signs::remarks,
    signs::rules_in_a_line,
    signs::end_of_rule,
    signs::bar,
    symbols::operators,
    symbols::letters,
    symbols::empty_string,
    symbols::start,
];

// What an answer costs, by how the text alone speaks for it. The flaws of the grammar come on top.
pub(super) const EVIDENT: i32 = -8;
pub(super) const LIKELY: i32 = -4;
pub(super) const PLAUSIBLE: i32 = -1;
pub(super) const POSSIBLE: i32 = 1;
pub(super) const UNLIKELY: i32 = 3;

#[derive(Clone)]
pub(super) struct Assumption {
    pub code: Code,
    /// The first place that it bears on.
    pub place: Span,
    pub yes: Interpretation,
    pub no: Interpretation,
    pub cost: i32,
    pub edits: Vec<Edit>,
    /// Lines for the reader, each with its end.
    pub directives: String,
    /// The terminals, if the file declares them.
    pub alphabet: Option<Vec<String>>,
    /// How many lines it passes over as prose.
    pub prose_lines: usize,
    /// Whether a directive or a flag has asked for it.
    pub is_forced: bool,
}

impl Assumption {
    /// An answer that edits the text. `%assume name` takes it, and `%assume no name` rules it out.
    pub fn editing(
        name: &str,
        [yes, no]: [String; 2],
        cost: i32,
        edits: Vec<Edit>,
    ) -> Option<Self> {
        let place = edits.first()?.span.clone();
        let yes = Interpretation::new(yes, format!("%assume {name}"));
        let no = Interpretation::new(no, format!("%assume no {name}"));
        Some(Assumption {
            edits,
            directives: String::new(),
            ..Assumption::directing(Code::AmbiguousSign, place, yes, no, cost)
        })
    }

    /// An answer that the directive of `yes` gives.
    pub fn directing(
        code: Code,
        place: Span,
        yes: Interpretation,
        no: Interpretation,
        cost: i32,
    ) -> Self {
        Assumption {
            code,
            place,
            directives: format!("{}\n", yes.directive),
            yes,
            no,
            cost,
            edits: Vec::new(),
            alphabet: None,
            prose_lines: 0,
            is_forced: false,
        }
    }
}

/// What a question may look at.
pub(super) struct Scene<'a> {
    pub code: &'a str,
    pub reading: &'a Reading,
    alphabet: Option<&'a [String]>,
    decided: &'a [String],
    rules: std::cell::OnceCell<Vec<RuleLine>>,
}

impl<'a> Scene<'a> {
    pub fn new(
        code: &'a str,
        reading: &'a Reading,
        alphabet: Option<&'a [String]>,
        decided: &'a [String],
    ) -> Self {
        Scene {
            code,
            reading,
            alphabet,
            decided,
            rules: Default::default(),
        }
    }

    pub fn rules(&self) -> &[RuleLine] {
        self.rules.get_or_init(|| lines::rule_lines(self.code))
    }

    pub fn grammar(&self) -> Option<&'a Grammar> {
        self.reading.grammar.as_ref()
    }

    pub fn heads(&self) -> impl Iterator<Item = &'a str> {
        self.rules()
            .iter()
            .map(|rule| &self.code[rule.head.clone()])
            .filter(|head| !head.is_empty())
    }

    /// Whether the file or the user has a directive of this name, such as `%start`.
    pub fn has_directive(&self, name: &str) -> bool {
        self.decided
            .iter()
            .any(|line| line.split(' ').next() == Some(name))
    }

    pub fn is_decided(&self, directive: &str) -> bool {
        self.decided.iter().any(|line| line == directive)
    }

    /// Whether this is known to be a terminal, or known to be none.
    pub fn is_terminal(&self, sign: &str) -> Option<bool> {
        let mut listed = self
            .decided
            .iter()
            .filter_map(|line| line.strip_prefix("%terminals "))
            .flat_map(|it| it.split(' '));
        if listed.any(|it| it == sign || it.trim_matches(['\'', '"']) == sign) {
            return Some(true);
        }
        self.alphabet
            .map(|alphabet| alphabet.iter().any(|it| it == sign))
    }
}
