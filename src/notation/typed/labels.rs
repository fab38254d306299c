//! The words by which homework introduces the parts of a grammar.

/// A part of G = (V, Σ, P, S), or the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Variables,
    Terminals,
    Start,
    Rules,
    Tuple,
}

/// The beginnings of words, in English, Spanish, Portuguese, French, Italian, German, Dutch, Polish,
/// Czech, Romanian, Russian, Ukrainian, Turkish, Indonesian, Vietnamese, Greek, Chinese, Japanese and
/// Korean. "Start variable" and "nonterminal" have the words of later rows in them, so the order
/// matters.
const STEMS: [(Part, &str); 5] = [
    (
        Part::Start,
        "start initi inici inizi iniți axiom assiom départ begin początk počáte началь старт початк аксиом başlang awal bắt αρχικ 开始 起始 開始 시작",
    ),
    (
        Part::Variables,
        "nonterm non-term noterm no-term não nao nicht niet-term nieterm neterm нетерм variab variáv variav zmienn перемен değişken μεταβλ 非终 非終 非端 变量 変数 비단말 논터미널",
    ),
    (
        Part::Terminals,
        "termin терм alphabet alfabet alfabe алфавит алфавіт sigma τερματ 终结 終結 終端 단말 터미널",
    ),
    (
        Part::Rules,
        "produ prodo rule regl règl regel regra regol regul reguł pravid правил продук kural aturan luật κανόν 产生 產生 规则 生成 規則 규칙",
    ),
    (Part::Tuple, "gram грам γραμμ 文法 문법 cfg glc"),
];

/// The usual letters.
const LETTERS: [(Part, &str); 5] = [
    (Part::Variables, "v n vn v_n nt vₙ"),
    (Part::Terminals, "t σ ∑ vt v_t vₜ e a"),
    (Part::Start, "s s0 z"),
    (Part::Rules, "p r"),
    (Part::Tuple, "g g1 g2 g3 g'"),
];

/// The part that a label of words names, such as `No terminales`.
pub(super) fn of_words(label: &str) -> Option<Part> {
    let label = label
        .to_lowercase()
        .replace("non ", "non-")
        .replace("no ", "no-")
        .replace(['_', '\u{a0}'], " ");
    let label = label.replace("non term", "non-term");
    // Scripts without spaces have their stems within a longer run.
    let has = |stem: &str| {
        label.split(' ').any(|word| {
            word.starts_with(stem)
                || (stem.chars().any(|it| it > '\u{3000}') && word.contains(stem))
        })
    };
    STEMS
        .iter()
        .find(|(_, stems)| stems.split(' ').any(has))
        .map(|&(part, _)| part)
}

/// The part that a letter names, such as `Σ`.
pub(super) fn of_letter(label: &str) -> Option<Part> {
    let label = label.to_lowercase().replace('ς', "σ");
    LETTERS
        .iter()
        .find(|(_, letters)| letters.split(' ').any(|it| it == label))
        .map(|&(part, _)| part)
}
