//! Explains why a listed lexer rule can never win, where predicates or `define` have a part in it.

use crate::grammar::syntax::predicates::{self, Predicates};
use crate::grammar::syntax::{ExprId, NameId, Syntax};
use crate::lexer::Defect;
use crate::warning::{Warning, WarningKind};

/// A lexer rule that wins on no text.
pub(super) struct Shadow {
    loser: NameId,
    /// One of its texts and the rule that takes it, unless it has no text.
    example: Option<(String, NameId)>,
    /// What to say if neither has a part in it.
    warning: Warning,
}

impl Shadow {
    /// `name` gives the name of the rule at an index of the lexer's spec.
    pub(super) fn new(defect: Defect, name: impl Fn(usize) -> NameId) -> Shadow {
        let example = defect.example.map(|(text, winner)| (text, name(winner)));
        Shadow {
            loser: name(defect.rule),
            example,
            warning: defect.warning,
        }
    }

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
                let Some(file) = &syntax.lalrpop else {
                    return Some(self.warning);
                };
                let warning = Warning::new(WarningKind::ShadowedToken, self.warning.message());
                return Some(warning.at(&loser.span, example).help(file.lexer.help_against(winner)));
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
