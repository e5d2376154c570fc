//! Explains why a listed lexer rule can never win, where predicates or `define` have a part in it.

use super::predicates::{self, Predicates};
use crate::grammar::syntax::{ExprId, NameId, Syntax};
use crate::warning::{Warning, WarningKind};

/// A lexer rule that wins on no text.
pub(super) struct Shadow {
    pub(super) loser: NameId,
    /// One of its texts and the rule that takes it, unless it has no text.
    pub(super) example: Option<(String, NameId)>,
    /// What to say if neither has a part in it.
    pub(super) warning: Warning,
}

impl Shadow {
    /// `None` if the rule loses because the user said so, or may yet win.
    pub(super) fn into_warning(self, syntax: &Syntax, predicates: &Predicates) -> Option<Warning> {
        let inside =
            |name: NameId| -> Vec<ExprId> { syntax.reach(&Vec::from_iter(syntax.rule(name).parts()), |_| true) };
        let Some((text, winner)) = self.example else {
            return predicates
                .false_among(&inside(self.loser))
                .is_empty()
                .then_some(self.warning);
        };
        let in_winner = inside(winner);
        if !predicates.open_among(syntax, &in_winner).is_empty() {
            return None;
        }
        let assumed = predicates.assumed_true_among(&in_winner);
        let loser = syntax.rule(self.loser);
        let example = format!("{text:?}, for one, goes to {}", syntax.rule(winner).name);
        let Some(first) = assumed.first() else {
            let Some(supplied) = [self.loser, winner]
                .into_iter()
                .find(|&name| syntax.supplied.has_rule(name))
            else {
                return Some(self.warning);
            };
            let help = format!(
                "supply other texts for `{}`: a text is always one token",
                syntax.rule(supplied).name
            );
            let warning = Warning::new(WarningKind::ShadowedToken, self.warning.message());
            return Some(warning.at(&loser.span, example).help(help));
        };

        let message = format!(
            "labels may be wrong: with predicates assumed true, {} can never win",
            loser.name
        );
        Some(
            Warning::new(WarningKind::UncertainLabels, message)
                .at(&loser.span, example)
                .at(
                    &syntax.node(first.node).span,
                    "because this is assumed to hold everywhere",
                )
                .help(format!(
                    "if it does not, say so: {}",
                    predicates::calls(&assumed, false)
                ))
                .help(format!(
                    "on the command line that is {}",
                    predicates::flags(&assumed, false)
                )),
        )
    }
}
