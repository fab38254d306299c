//! Prints a grammar for bison. Groups and repetitions become rules, and tokens are only declared,
//! since their lexer is another program.

use super::target::{Inexpressible, Names, Target, is_identifier, plain_name};
use crate::grammar::spelling::{is_unsafe, visible};
use crate::grammar::{Grammar, Helper, Lexis, Nonterminal, Rule, RuleId, Symbol, Terminal};
use crate::lexer::CharSet;
use rustc_hash::FxHashSet;

/// bison's own names, and the keywords of C, since each token becomes a constant there.
const RESERVED: &str = "error YYEOF YYUNDEF YYerror alignas alignof auto bool break case char const \
    constexpr continue default do double else enum extern false float for goto if inline int long \
    nullptr register restrict return short signed sizeof static static_assert struct switch \
    thread_local true typedef typeof union unsigned void volatile while";

const YACC: Target = Target {
    name: "yacc",
    can_spell_terminal: |_| true,
    terminal_rule: "",
    can_spell_nonterminal: |name| {
        is_identifier(name) && !RESERVED.split(' ').any(|word| word == name)
    },
    other_name: |name, attempt| Some(plain_name(name, "_", attempt)),
    ignores_case: false,
};

struct Writer<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    /// The names that the nonterminals have been given.
    heads: FxHashSet<&'a str>,
}

fn quoted(text: &str, quote: char) -> String {
    let escaped = |letter: char| match letter {
        '\n' | '\t' | '\r' | '\\' => letter.escape_default().to_string(),
        _ if letter == quote => format!("\\{quote}"),
        _ if letter.is_ascii_control() => format!("\\{:03o}", u32::from(letter)),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!(
        "{quote}{}{quote}",
        text.chars().map(escaped).collect::<String>()
    )
}

fn is_action(grammar: &Grammar, head: Nonterminal) -> bool {
    grammar.helper(head) == Some(&Helper::Action)
}

fn is_error(grammar: &Grammar, head: Nonterminal) -> bool {
    grammar.written().error_token == Some(head)
}

impl Writer<'_> {
    /// The characters of a terminal that stands for several.
    fn set_of(&self, terminal: Terminal) -> Option<&CharSet> {
        let set = self
            .grammar
            .alphabet()?
            .named(self.grammar.name(terminal))?;
        set.only().is_none().then_some(set)
    }

    /// Whether a terminal that is typed as its name can be declared under it.
    fn is_word(&self, terminal: Terminal) -> bool {
        let grammar = self.grammar;
        let name = grammar.name(terminal);
        *grammar.lexis() == Lexis::Names
            && (YACC.can_spell_nonterminal)(name)
            && (name.len() > 1 || name.starts_with(char::is_uppercase))
            && !self.heads.contains(name)
    }

    fn terminal(&self, terminal: Terminal) -> String {
        match self.grammar.literal(terminal) {
            Some(name) if self.is_word(terminal) => name.to_owned(),
            // bison's characters are single bytes.
            Some(text) if text.len() == 1 && text != "\0" => quoted(text, '\''),
            Some(text) => quoted(text, '"'),
            None => self.names.of_token(terminal).to_owned(),
        }
    }

    fn level_name(&self, name: &str) -> String {
        let terminal = self.grammar.terminal(name);
        terminal.map_or_else(|| plain_name(name, "_", 0), |it| self.terminal(it))
    }

    fn side(&self, rule: RuleId) -> String {
        let body = self.grammar.rule(rule).body();
        let spell = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => self.terminal(terminal),
            Symbol::Nonterminal(head) if is_error(self.grammar, head) => "error".to_owned(),
            Symbol::Nonterminal(head) if is_action(self.grammar, head) => "{}".to_owned(),
            Symbol::Nonterminal(head) => self.names.of(head).to_owned(),
        };
        let mut words: Vec<String> = body.iter().map(spell).collect();
        match words.last().map(String::as_str) {
            None => words.push("%empty".to_owned()),
            // The last action of a rule is its own, and no symbol.
            Some("{}") => words.push("{}".to_owned()),
            Some(_) => {}
        }
        let level = self.grammar.written().rule_levels.get(&rule);
        words.extend(level.map(|name| format!("%prec {}", self.level_name(name))));
        words.join(" ")
    }

    fn declarations(&self) -> String {
        let grammar = self.grammar;
        let mut out = String::new();
        for terminal in grammar.terminals() {
            let is_spelled = grammar.literal(terminal).is_some() || self.set_of(terminal).is_some();
            if is_spelled && !self.is_word(terminal) {
                continue;
            }
            let lexer = if grammar.written().has_nominal_tokens {
                None
            } else {
                grammar.lexer()
            };
            let regex = lexer.and_then(|lexer| {
                let rule = &lexer.rules()[lexer.rule_of(grammar.name(terminal))?];
                rule.pattern.to_regex(lexer.rules())
            });
            let remark = regex.map_or(String::new(), |regex| format!("  // /{}/", visible(&regex)));
            out += &format!("%token {}{remark}\n", self.terminal(terminal));
        }
        for level in &grammar.written().levels {
            let names: Vec<String> = level.names.iter().map(|it| self.level_name(it)).collect();
            out += &format!("%{} {}\n", level.associativity.directive(), names.join(" "));
        }
        if grammar.written().needs_explicit_precedence {
            out += "%no-default-prec\n";
        }
        if let Some(settings) = &grammar.written().bison {
            out.extend(settings.is_glr.then_some("%glr-parser\n"));
            out.extend(
                settings
                    .lr_type
                    .iter()
                    .map(|name| format!("%define lr.type {name}\n")),
            );
            out.extend(
                settings
                    .shift_reduce
                    .map(|count| format!("%expect {count}\n")),
            );
            out.extend(
                settings
                    .reduce_reduce
                    .map(|count| format!("%expect-rr {count}\n")),
            );
        }
        out + &format!("%start {}\n%%\n", self.names.of(grammar.start()))
    }
}

fn rule(head: &str, sides: &[String]) -> String {
    format!("\n{head}\n    : {}\n    ;\n", sides.join("\n    | "))
}

pub(crate) fn grammar_yacc(grammar: &Grammar) -> Result<String, Inexpressible> {
    YACC.check_kind(grammar)?;
    // bison's escapes end at 255, and NUL is the end of the input.
    let mut letters = grammar
        .terminals()
        .filter_map(|it| grammar.literal(it))
        .flat_map(str::chars);
    match letters.find(|&letter| letter == '\0' || (is_unsafe(letter) && !letter.is_control())) {
        Some('\0') => return Err(YACC.refuse("it has no token for the character NUL")),
        Some(letter) => {
            return Err(YACC.refuse(&format!("it has no escape for {}", letter.escape_unicode())));
        }
        None => {}
    }
    let names = YACC.rename_some(grammar, |head| {
        !is_action(grammar, head) && !is_error(grammar, head)
    })?;
    let heads = grammar.nonterminals().map(|head| names.of(head)).collect();
    let writer = Writer {
        grammar,
        names: &names,
        heads,
    };
    let mut out = writer.names.comments(grammar, "//", "") + &writer.declarations();
    for head in grammar.nonterminals() {
        let name = writer.names.of(head);
        let mut sides: Vec<String> = grammar
            .alternatives(head)
            .map(|it| writer.side(it))
            .collect();
        if sides.is_empty() {
            // bison wants a rule for every nonterminal. This one derives nothing.
            sides.push(name.to_owned());
        }
        if !name.is_empty() {
            out += &rule(name, &sides);
        }
    }
    let symbols: FxHashSet<Symbol> = grammar.rules().iter().flat_map(Rule::symbols).collect();
    let used = |&terminal: &Terminal| symbols.contains(&terminal.into());
    for terminal in grammar
        .terminals()
        .filter(|&it| writer.set_of(it).is_some())
        .filter(used)
    {
        let letters = || {
            writer
                .set_of(terminal)
                .into_iter()
                .flat_map(CharSet::letters)
        };
        if !letters().all(|letter| letter.is_ascii() && letter != '\0') {
            let class = grammar.name(terminal);
            return Err(YACC.refuse(&format!(
                "it has no classes, and `{class}` is not just ASCII; make that a token"
            )));
        }
        let sides: Vec<String> = letters().map(|it| quoted(&it.to_string(), '\'')).collect();
        out += &rule(writer.names.of_token(terminal), &sides);
    }
    Ok(out)
}
