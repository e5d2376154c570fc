//! The trees of left-recursive rules are those of ANTLR's rewrite, and long expressions take linear work.

use nearmiss::{Grammar, Language, Limits, Notation, Tree};

use crate::support::dice::Dice;

/// An alternative of the rule `e`. Each has signs of its own.
#[derive(Clone, Copy)]
enum Kind {
    Binary {
        is_right: bool,
    },
    Ternary {
        is_right: bool,
    },
    Prefix,
    Suffix,
    Index,
    Group,
    /// `e 'x' e ('y' e)?`, which to ANTLR is a suffix operator.
    OptionalTail,
    /// `'x' e ('y' e)?`, which to ANTLR is a primary.
    Conditional,
}

const KINDS: [Kind; 12] = [
    Kind::Binary { is_right: false },
    Kind::Binary { is_right: false },
    Kind::Binary { is_right: true },
    Kind::Ternary { is_right: false },
    Kind::Ternary { is_right: true },
    Kind::Prefix,
    Kind::Prefix,
    Kind::Suffix,
    Kind::Index,
    Kind::Group,
    Kind::OptionalTail,
    Kind::Conditional,
];

/// The two signs of the alternative of this index.
fn signs(index: usize) -> [char; 2] {
    [b'a', b'A'].map(|first| char::from(first + index as u8))
}

fn grammar_of(kinds: &[Kind]) -> String {
    let mut text = "grammar G; s: e EOF; e:".to_owned();
    for (index, &kind) in kinds.iter().enumerate() {
        let [x, y] = signs(index);
        if let Kind::Binary { is_right: true } | Kind::Ternary { is_right: true } = kind {
            text.push_str(" <assoc = right>");
        }
        let body = match kind {
            Kind::Binary { .. } => format!("left=e op='{x}' right=e {{act();}}"),
            Kind::Ternary { .. } => format!("e '{x}' e '{y}' e"),
            Kind::Prefix => format!("'{x}' e"),
            Kind::Suffix => format!("e '{x}'"),
            Kind::Index => format!("e '{x}' e '{y}'"),
            Kind::Group => format!("'{x}' e '{y}'"),
            Kind::OptionalTail => format!("e '{x}' e ('{y}' e)?"),
            Kind::Conditional => format!("'{x}' e ('{y}' e)?"),
        };
        text.push_str(&format!(" {body} # Label{index} |"));
    }
    text + " '1' # One;"
}

fn random_text(kinds: &[Kind], dice: &mut Dice, depth: usize) -> String {
    if depth == 0 || dice.below(6) == 0 {
        return "1".to_owned();
    }
    let index = dice.below(kinds.len());
    let [x, y] = signs(index);
    let form = match kinds[index] {
        Kind::Binary { .. } => "_x_",
        Kind::Ternary { .. } => "_x_y_",
        Kind::Prefix => "x_",
        Kind::Suffix => "_x",
        Kind::Index => "_x_y",
        Kind::Group => "x_y",
        Kind::OptionalTail => dice.pick(&["_x_", "_x_y_"]),
        Kind::Conditional => dice.pick(&["x_", "x_y_"]),
    };
    let fill = |c| match c {
        'x' => x.to_string(),
        'y' => y.to_string(),
        _ => random_text(kinds, dice, depth - 1),
    };
    form.chars().map(fill).collect()
}

/// The parser that ANTLR makes of the rule: `e[p]: (primary | prefix e[n]) ({n >= p}? operator)*`, where `n` is the
/// precedence of the alternative, and loops and optional parts are greedy. It writes each `e` in parentheses.
struct Climbing<'a> {
    kinds: &'a [Kind],
    rest: &'a str,
}

impl Climbing<'_> {
    fn eat(&mut self, sign: char) -> Option<char> {
        self.rest = self.rest.strip_prefix(sign)?;
        Some(sign)
    }

    /// The alternative whose first sign is next.
    fn next_alternative(&self) -> Option<usize> {
        (0..self.kinds.len()).find(|&index| self.rest.starts_with(signs(index)[0]))
    }

    fn optional_tail(&mut self, sign: char) -> Option<String> {
        match self.eat(sign) {
            Some(_) => Some(format!("{sign}{}", self.expression(0)?)),
            None => Some(String::new()),
        }
    }

    fn primary(&mut self) -> Option<String> {
        let Some(index) = self.next_alternative() else {
            return self.eat('1').map(String::from);
        };
        let [x, y] = signs(index);
        self.eat(x);
        Some(match self.kinds[index] {
            Kind::Prefix => format!("{x}{}", self.expression(self.kinds.len() - index)?),
            Kind::Group => format!("{x}{}{}", self.expression(0)?, self.eat(y)?),
            Kind::Conditional => format!("{x}{}{}", self.expression(0)?, self.optional_tail(y)?),
            _ => return None,
        })
    }

    fn expression(&mut self, least: usize) -> Option<String> {
        let mut tree = format!("({})", self.primary()?);
        while let Some(index) = self
            .next_alternative()
            .filter(|index| self.kinds.len() - index >= least)
        {
            let [x, y] = signs(index);
            let precedence = self.kinds.len() - index;
            let next = |is_right: bool| precedence + usize::from(!is_right);
            self.eat(x);
            let rest = match self.kinds[index] {
                Kind::Binary { is_right } => self.expression(next(is_right))?,
                Kind::Ternary { is_right } => {
                    format!(
                        "{}{}{}",
                        self.expression(0)?,
                        self.eat(y)?,
                        self.expression(next(is_right))?
                    )
                }
                Kind::Suffix => String::new(),
                Kind::Index => format!("{}{}", self.expression(0)?, self.eat(y)?),
                Kind::OptionalTail => self.expression(0)? + &self.optional_tail(y)?,
                Kind::Prefix | Kind::Group | Kind::Conditional => return None,
            };
            tree = format!("({tree}{x}{rest})");
        }
        Some(tree)
    }
}

/// The text, with each `e` in parentheses.
fn bracketed(tree: Tree) -> String {
    let start = tree.span().start;
    let mut written = String::new();
    let mut at = 0;
    for child in tree.children().filter(|child| child.rule() == "e") {
        written += &tree.text()[at..child.span().start - start];
        written += &format!("({})", bracketed(child));
        at = child.span().end - start;
    }
    written + &tree.text()[at..]
}

fn tree_of(language: &Language, text: &str) -> Option<String> {
    language.case(text).tree().map(bracketed)
}

fn antlr(rules: &str) -> Grammar {
    Grammar::antlr(&format!("grammar G; s: e EOF; {rules}")).unwrap()
}

#[test]
fn verdicts_and_trees_are_those_of_precedence_climbing() {
    let mut dice = Dice::new(1);
    let mut rejected = 0;
    for _ in 0..80 {
        let kinds: Vec<Kind> = (0..2 + dice.below(5)).map(|_| dice.pick(&KINDS)).collect();
        let grammar = grammar_of(&kinds);
        let language = Grammar::antlr(&grammar).unwrap().language("s").unwrap();
        for round in 0..20 {
            let mut text = random_text(&kinds, &mut dice, 4);
            if round % 4 == 0 {
                text.remove(dice.below(text.len()));
            }
            let mut parser = Climbing {
                kinds: &kinds,
                rest: &text,
            };
            let expected = parser.expression(0).filter(|_| parser.rest.is_empty());
            rejected += usize::from(expected.is_none());
            assert_eq!(language.contains(&text), expected.is_some(), "{text} in {grammar}");
            assert_eq!(tree_of(&language, &text), expected, "{text} in {grammar}");
        }
    }
    assert!(rejected > 200);
}

#[test]
fn a_loose_prefix_operator_keeps_its_reach_after_a_tight_operator() {
    let grammar = antlr("e: e '*' e | e '+' e | '!' e | e '&' e | 'a';");
    let language = grammar.language("s").unwrap();
    assert_eq!(tree_of(&language, "a*!a+a&a").unwrap(), "(((a)*(!((a)+(a))))&(a))");
    assert!(grammar.rules().eq(["s", "e"]));
}

#[test]
fn operators_may_be_rules_and_share_signs() {
    let grammar = antlr("e: <assoc=right> e power e | sign e | e sign e | 'a'; power: '^' | '*' '*'; sign: '-';");
    let language = grammar.language("s").unwrap();
    assert_eq!(
        tree_of(&language, "-a^a**a--a-a").unwrap(),
        "(((-((a)^((a)**(a))))-(-(a)))-(a))"
    );
}

#[test]
fn steering_keeps_the_tree_of_precedence_where_that_meets_it() {
    let rules = "e: e '*' e | e '+' e | 'a';";
    let without = |part: &'static str| {
        antlr(rules)
            .require("e", move |e| e.text() != part)
            .language("s")
            .unwrap()
    };
    assert_eq!(tree_of(&without("a+a+a"), "a+a*a+a").unwrap(), "(((a)+((a)*(a)))+(a))");
    assert_eq!(tree_of(&without("a*a"), "a+a*a").unwrap(), "(((a)+(a))*(a))");
}

/// With the limit at 0, only linear work is allowed. The tree is as deep as the text is long.
#[test]
fn long_expressions_need_no_more_than_linear_work_and_no_stack() {
    const TERMS: usize = 5000;
    let rules = "grammar G; s: e EOF; e: <assoc=right> e '^' e | '-' e | e '+' e | '(' e ')' | 'a';";
    let grammar = Grammar::with_limits(Notation::Antlr, rules, Limits::new().ambiguity(0)).unwrap();
    let language = grammar.language("s").unwrap();
    for (piece, uses) in [("a+", 2), ("a^", 2), ("-", 1)] {
        let text = piece.repeat(TERMS) + "a";
        assert!(language.try_check(&text).unwrap().is_ok());
        let rejection = language.try_check(&format!("{text})")).unwrap().unwrap_err();
        assert_eq!(rejection.offset(), text.len());
        let case = language.case(&text);
        let found = case.tree().unwrap().descendants().filter(|tree| tree.rule() == "e");
        assert_eq!(found.count(), uses * TERMS + 1);
    }
}

#[test]
fn an_expression_that_may_end_at_any_sign_needs_only_linear_work() {
    let rules = "grammar G; s: equation* EOF; equation: e '=' e; e: e '+' e | '(' e ')' | '+'* 'a';";
    let grammar = Grammar::with_limits(Notation::Antlr, rules, Limits::new().ambiguity(0)).unwrap();
    let language = grammar.language("s").unwrap();
    let text = format!("a={}a", "a+".repeat(10_000));
    assert!(language.try_check(&text).unwrap().is_ok());
    for (text, equations) in [(text.clone(), 1), (text + "=a", 2)] {
        let case = language.case(&text);
        assert_eq!(case.tree().unwrap().children().count(), equations);
    }
}
