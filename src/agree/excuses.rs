//! The differences that the user has declared to be intended.

use crate::engine::Structure;
use crate::error::{Error, ErrorKind, Result};
use crate::request::Verdict;

/// Picks out texts, in the form that the engine has them.
pub(super) type Filter<'a> = Box<dyn FnMut(&str) -> bool + 'a>;

#[derive(Default)]
pub(super) struct Excuses<'a> {
    pub(super) texts: Vec<Filter<'a>>,
    pub(super) rules: Vec<(Excuse, Filter<'a>)>,
    pub(super) refusals: Vec<Excuse>,
    pub(super) causes: Vec<Excuse>,
}

/// The name of a rule, a part of a message, or a cause.
pub(super) struct Excuse {
    text: String,
    has_applied: bool,
}

impl Excuse {
    pub(super) fn new(text: &str) -> Excuse {
        Excuse {
            text: text.to_owned(),
            has_applied: false,
        }
    }
}

impl Excuses<'_> {
    /// Each rule that is named must be one of the grammar's.
    pub(super) fn check(&self, structure: Option<Structure>) -> Result<()> {
        let syntax = structure.and_then(Structure::syntax);
        for (Excuse { text: name, .. }, _) in &self.rules {
            let Some(syntax) = syntax else {
                let message = format!("`ignore_rule` names `{name}`, but the description is no grammar");
                return Err(Error::new(ErrorKind::Undefined, message).help("use `ignore`"));
            };
            if syntax.find(name).is_none() {
                let error = Error::new(
                    ErrorKind::Undefined,
                    format!("`ignore_rule` names `{name}`, which is no rule of the grammar"),
                );
                let names = syntax.names().map(|id| &syntax.rule(id).name);
                return Err(match names.min_by_key(|other| strsim::levenshtein(name, other)) {
                    Some(nearest) => error.help(format!("the nearest name is `{nearest}`")),
                    None => error,
                });
            }
        }
        Ok(())
    }

    pub(super) fn ignores(&mut self, structure: Option<Structure>, text: &str, verdict: Verdict) -> bool {
        self.texts.iter_mut().any(|ignores| ignores(text))
            || structure
                .is_some_and(|structure| !self.rules.is_empty() && self.ignores_a_rule(structure, text, verdict))
    }

    /// A near miss has no tree, so its repair stands in for it.
    fn ignores_a_rule(&mut self, structure: Structure, text: &str, verdict: Verdict) -> bool {
        let text: Vec<char> = text.chars().collect();
        let sentence = match verdict {
            Verdict::Accepted => Some(text),
            Verdict::Rejected => structure.repair(&text),
        };
        let (Some(sentence), Some(syntax)) = (sentence, structure.syntax()) else {
            return false;
        };
        let outline = structure.outline(&sentence);
        let mut is_ignored = false;
        for (excuse, ignores) in &mut self.rules {
            let Some(rule) = syntax.find(&excuse.text) else {
                continue;
            };
            let copies = syntax.copies(rule);
            let mut uses = outline.iter().filter(|used| copies.contains(&used.rule));
            if uses.any(|used| ignores(&String::from_iter(&sentence[used.span.clone()]))) {
                excuse.has_applied = true;
                is_ignored = true;
            }
        }
        is_ignored
    }

    pub(super) fn knows_refusal(&mut self, message: &str) -> bool {
        apply(&mut self.refusals, |part| message.contains(part))
    }

    pub(super) fn has_excused_a_refusal(&self) -> bool {
        self.refusals.iter().any(|excuse| excuse.has_applied)
    }

    pub(super) fn knows_cause(&mut self, cause: &str) -> bool {
        apply(&mut self.causes, |known| known == cause)
    }

    /// A sentence for each excuse that was never needed.
    pub(super) fn unused(&self) -> Vec<String> {
        let rules = self.rules.iter().map(|(excuse, _)| ("ignore_rule", excuse));
        let refusals = self.refusals.iter().map(|excuse| ("known_refusal", excuse));
        let causes = self.causes.iter().map(|excuse| ("known_cause", excuse));
        let unused = rules
            .chain(refusals)
            .chain(causes)
            .filter(|(_, excuse)| !excuse.has_applied);
        unused
            .map(|(call, excuse)| format!("`{call}({:?})` never applied", excuse.text))
            .collect()
    }
}

/// Marks every excuse that fits, and says whether there is one.
fn apply(excuses: &mut [Excuse], fits: impl Fn(&str) -> bool) -> bool {
    let mut any_fits = false;
    for excuse in excuses.iter_mut().filter(|excuse| fits(&excuse.text)) {
        excuse.has_applied = true;
        any_fits = true;
    }
    any_fits
}
