//! What the user has asked of the rules of a grammar, and the check of a tree against that.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::engine::LanguageEngine;
use crate::grammar::syntax::{NameId, Syntax};
use crate::grammar::{Match, Subtree, TreeFilter};

type HookFn<T> = dyn Fn(Subtree<'_>) -> T + Send + Sync;

/// A function of the user's. Nothing of ours is left half changed if it panics, so it may pass for unwind safe.
#[derive(Clone)]
pub(crate) struct Hook<T>(Arc<AssertUnwindSafe<Box<HookFn<T>>>>);

impl<T> Hook<T> {
    pub(crate) fn new(function: impl Fn(Subtree<'_>) -> T + Send + Sync + 'static) -> Hook<T> {
        Hook(Arc::new(AssertUnwindSafe(Box::new(function))))
    }

    pub(super) fn call(&self, subtree: Subtree) -> T {
        let AssertUnwindSafe(function) = &*self.0;
        function(subtree)
    }
}

#[derive(Clone)]
pub(crate) enum Directive {
    Narrow(Arc<LanguageEngine>),
    Avoid,
    Require(Hook<bool>),
    Rewrite(Hook<String>),
}

impl Directive {
    pub(super) fn method(&self) -> Method {
        match self {
            Directive::Narrow(_) => Method::Narrow,
            Directive::Avoid => Method::Avoid,
            Directive::Require(_) => Method::Require,
            Directive::Rewrite(_) => Method::Rewrite,
        }
    }

    /// A function of the user's is not shown a tree with a hole in it, and counts as met until the text is parsed again.
    pub(super) fn holds(&self, subtree: Subtree) -> bool {
        match self {
            Directive::Require(_) | Directive::Rewrite(_) if !subtree.is_whole() => true,
            Directive::Narrow(language) => language.draws(subtree.own_text()),
            Directive::Avoid => false,
            Directive::Require(condition) => condition.call(subtree),
            Directive::Rewrite(rewrite) => rewrite.call(subtree) == subtree.own_text(),
        }
    }
}

/// The methods of `Grammar` that steer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Narrow,
    Avoid,
    Require,
    Rewrite,
    MaxDepth,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Method::Narrow => "narrow",
            Method::Avoid => "avoid",
            Method::Require => "require",
            Method::Rewrite => "rewrite",
            Method::MaxDepth => "max_depth",
        })
    }
}

/// A directive that a text does not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    pub(super) method: Method,
    pub(super) rule: NameId,
}

impl Fault {
    pub(super) fn too_deep(rule: NameId) -> Fault {
        Fault {
            method: Method::MaxDepth,
            rule,
        }
    }

    pub(super) fn describe(self, syntax: &Syntax) -> String {
        format!("`{}` on `{}`", self.method, syntax.rule(self.rule).name)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Directives {
    /// By rule, in the order of the calls. It ends at the last rule that has any.
    by_rule: Vec<Vec<Directive>>,
    pub(crate) max_depth: Option<usize>,
}

impl Directives {
    pub(crate) fn add(&mut self, rule: NameId, directive: Directive) {
        if self.by_rule.len() <= rule.index() {
            self.by_rule.resize(rule.index() + 1, Vec::new());
        }
        self.by_rule[rule.index()].push(directive);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_rule.is_empty() && self.max_depth.is_none()
    }

    pub(super) fn of(&self, rule: NameId) -> &[Directive] {
        self.by_rule.get(rule.index()).map_or(&[], Vec::as_slice)
    }

    /// The rules that have any.
    pub(super) fn rules(&self) -> impl Iterator<Item = NameId> {
        let all = (0..self.by_rule.len()).map(NameId::new);
        all.filter(|&rule| !self.of(rule).is_empty())
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (NameId, &Directive)> {
        let with_rule = |rule| self.of(rule).iter().map(move |directive| (rule, directive));
        self.rules().flat_map(with_rule)
    }

    pub(super) fn has_rewrites(&self) -> bool {
        self.all().any(|(_, directive)| directive.method() == Method::Rewrite)
    }

    pub(super) fn avoids(&self, rule: NameId) -> bool {
        self.of(rule).iter().any(|own| matches!(own, Directive::Avoid))
    }

    /// The language of the first `narrow` on a rule.
    pub(super) fn narrowing(&self, rule: NameId) -> Option<&LanguageEngine> {
        self.of(rule).iter().find_map(|directive| match directive {
            Directive::Narrow(language) => Some(&**language),
            _ => None,
        })
    }

    /// The first directive on the root of a subtree that does not hold.
    pub(super) fn fault_at(&self, subtree: Subtree) -> Option<Fault> {
        let rule = subtree.root().rule;
        let broken = self.of(rule).iter().find(|directive| !directive.holds(subtree))?;
        Some(Fault {
            method: broken.method(),
            rule,
        })
    }

    /// A fault anywhere in a tree. A function of the user's is called only where all below its rule is sound.
    pub(super) fn fault_in(&self, syntax: &Syntax, text: &str, matches: &[Match]) -> Option<Fault> {
        let fault_at = |index| {
            self.fault_at(Subtree {
                syntax,
                text,
                matches,
                index,
            })
        };
        let too_deep = self.max_depth.and_then(|most| too_deep(syntax, matches, most));
        too_deep.or_else(|| (0..matches.len()).rev().find_map(fault_at))
    }
}

impl Directives {
    /// All the faults in a tree that have none below them, in the order of the text.
    pub(super) fn innermost_faults(&self, syntax: &Syntax, text: &str, matches: &[Match]) -> Vec<Fault> {
        let mut faults = Vec::new();
        let mut first_faulty = matches.len();
        for (index, found) in matches.iter().enumerate().rev() {
            let subtree = Subtree {
                syntax,
                text,
                matches,
                index,
            };
            let has_fault_below = first_faulty < found.end;
            if (self.avoids(found.rule) || !has_fault_below)
                && let Some(fault) = self.fault_at(subtree)
            {
                faults.push(fault);
                first_faulty = index;
            }
        }
        faults.reverse();
        faults.extend(self.max_depth.and_then(|most| too_deep(syntax, matches, most)));
        faults
    }
}

/// The first rule that stands more than `most` times on a path from the root.
fn too_deep(syntax: &Syntax, matches: &[Match], most: usize) -> Option<Fault> {
    let mut uses_on_path = vec![0; syntax.rules.len()];
    let mut path: Vec<&Match> = Vec::new();
    for (index, found) in matches.iter().enumerate() {
        while let Some(left) = path.pop_if(|outer| outer.end <= index) {
            uses_on_path[left.rule.index()] -= 1;
        }
        uses_on_path[found.rule.index()] += 1;
        if uses_on_path[found.rule.index()] > most {
            return Some(Fault::too_deep(found.rule));
        }
        path.push(found);
    }
    None
}

impl TreeFilter for Directives {
    fn watches(&self, rule: NameId) -> bool {
        !self.of(rule).is_empty()
    }

    fn allows(&self, subtree: Subtree) -> bool {
        self.fault_at(subtree).is_none()
    }
}
