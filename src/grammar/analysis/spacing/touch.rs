//! Finds the places where a keyword can stand right beside a name, a name beside another, or a keyword beside another.
//!
//! This is the usual fixed point for FIRST and LAST sets. Each set holds one keyword and one name at most, so a node
//! changes at most five times.

use std::collections::VecDeque;

use super::levels::{Level, spells_a_name};
use crate::grammar::analysis::characters::Spelling;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};

/// One letter is more likely a mark within a token, as in `v1` and `P3D`.
const SHORTEST_KEYWORD: usize = 2;

/// Two words with nothing between them.
pub(super) struct Touch {
    pub(super) rule: NameId,
    /// The sequence or the repetition in which they meet.
    pub(super) place: ExprId,
    pub(super) left: ExprId,
    pub(super) right: ExprId,
    pub(super) kind: Kind,
}

/// The surest sign of tokens comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    KeywordAndName,
    Names,
    Keywords,
}

/// Examples of the words at one end of a node.
#[derive(Clone, Copy, Default, PartialEq)]
struct Words {
    keyword: Option<ExprId>,
    name: Option<ExprId>,
}

impl Words {
    fn or(self, other: Words) -> Words {
        Words {
            keyword: self.keyword.or(other.keyword),
            name: self.name.or(other.name),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Ends {
    first: Words,
    last: Words,
    may_be_empty: bool,
}

impl Ends {
    const EMPTY: Ends = Ends {
        first: Words {
            keyword: None,
            name: None,
        },
        last: Words {
            keyword: None,
            name: None,
        },
        may_be_empty: true,
    };

    fn word(keyword: Option<ExprId>, name: Option<ExprId>) -> Ends {
        let words = Words { keyword, name };
        Ends {
            first: words,
            last: words,
            may_be_empty: false,
        }
    }

    fn or(self, other: Ends) -> Ends {
        Ends {
            first: self.first.or(other.first),
            last: self.last.or(other.last),
            may_be_empty: self.may_be_empty || other.may_be_empty,
        }
    }

    fn then(self, next: Ends) -> Ends {
        Ends {
            first: if self.may_be_empty {
                self.first.or(next.first)
            } else {
                self.first
            },
            last: if next.may_be_empty {
                next.last.or(self.last)
            } else {
                next.last
            },
            may_be_empty: self.may_be_empty && next.may_be_empty,
        }
    }
}

pub(super) fn is_keyword(expr: &Expr) -> bool {
    let is_word = |text: &str| text.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    matches!(expr, Expr::Literal { text, .. } if text.len() >= SHORTEST_KEYWORD && is_word(text))
}

/// The touches in the rules that are phrases, one of each kind for a rule at most.
pub(super) fn touches(syntax: &Syntax, levels: &[Level]) -> Vec<Touch> {
    let ends = ends(syntax, levels);
    let mut found = Vec::new();
    for rule in syntax.names().filter(|rule| levels[rule.index()] == Level::Phrase) {
        let mut own = Vec::new();
        for place in syntax.reach(&Vec::from_iter(syntax.rule(rule).parts()), |_| false) {
            for (before, after) in joints(&syntax.node(place).expr, &ends) {
                for (kind, words) in [
                    (Kind::KeywordAndName, before.keyword.zip(after.name)),
                    (Kind::KeywordAndName, before.name.zip(after.keyword)),
                    (Kind::Names, before.name.zip(after.name)),
                    (Kind::Keywords, before.keyword.zip(after.keyword)),
                ] {
                    let is_new = own.iter().all(|known: &Touch| known.kind != kind);
                    if let Some((left, right)) = words.filter(|_| is_new) {
                        own.push(Touch {
                            rule,
                            place,
                            left,
                            right,
                            kind,
                        });
                    }
                }
            }
        }
        found.append(&mut own);
    }
    found
}

/// For each point within a node, the words that can end there and those that can start there.
fn joints(expr: &Expr, ends: &[Ends]) -> Vec<(Words, Words)> {
    match expr {
        Expr::Sequence(items) => {
            let mut before = Ends::EMPTY;
            let mut joints = Vec::new();
            for item in items {
                joints.push((before.last, ends[item.index()].first));
                before = before.then(ends[item.index()]);
            }
            joints
        }
        Expr::Repeat {
            item,
            max: None | Some(2..),
            ..
        } => vec![(ends[item.index()].last, ends[item.index()].first)],
        _ => Vec::new(),
    }
}

/// The nodes that the ends of a node depend on.
fn parts(syntax: &Syntax, levels: &[Level], id: ExprId) -> Vec<ExprId> {
    match &syntax.node(id).expr {
        Expr::Name(rule) if levels[rule.index()] == Level::Phrase => {
            let alternatives = syntax.rule(*rule).alternatives.iter();
            alternatives.map(|alternative| alternative.body).collect()
        }
        Expr::Except { item, .. } => vec![*item],
        expr => expr.children(),
    }
}

fn ends(syntax: &Syntax, levels: &[Level]) -> Vec<Ends> {
    let mut pending: VecDeque<ExprId> = (0..syntax.nodes.len()).map(ExprId::new).collect();
    let mut is_pending = vec![true; pending.len()];
    let mut users = vec![Vec::new(); pending.len()];
    for &id in &pending {
        for part in parts(syntax, levels, id) {
            users[part.index()].push(id);
        }
    }

    let mut ends = vec![Ends::default(); pending.len()];
    while let Some(id) = pending.pop_front() {
        is_pending[id.index()] = false;
        let known = ends[id.index()];
        ends[id.index()] = known.or(ends_of(syntax, levels, id, &ends));
        if ends[id.index()] == known {
            continue;
        }
        for &user in &users[id.index()] {
            if !std::mem::replace(&mut is_pending[user.index()], true) {
                pending.push_back(user);
            }
        }
    }
    ends
}

fn ends_of(syntax: &Syntax, levels: &[Level], id: ExprId, known: &[Ends]) -> Ends {
    let of_parts = parts(syntax, levels, id).into_iter().map(|part| known[part.index()]);
    match &syntax.node(id).expr {
        expr if is_keyword(expr) => Ends::word(Some(id), None),
        Expr::Name(rule) if levels[rule.index()] == Level::Name => Ends::word(None, Some(id)),
        Expr::Regular(_) if Spelling::of(syntax, &[id]).is_some_and(|own| spells_a_name(&own)) => {
            Ends::word(None, Some(id))
        }
        Expr::Literal { text, .. } if text.is_empty() => Ends::EMPTY,
        Expr::Action(_) => Ends::EMPTY,
        Expr::Sequence(_) => of_parts.fold(Ends::EMPTY, Ends::then),
        Expr::Repeat { min: 0, .. } => of_parts.fold(Ends::EMPTY, Ends::or),
        _ => of_parts.fold(Ends::default(), Ends::or),
    }
}
