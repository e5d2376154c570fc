//! Warns of code in the target language, and tells the code that a lexer runs from the rest.

use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// The most excerpts in the warning about labels. Every command prints it, so it must stay short.
const EXCERPTS: usize = 4;

/// The named actions that go to the top of a generated file, outside the lexer's class.
const PREAMBLES: [&str; 3] = ["header", "preinclude", "postinclude"];

/// A piece of code, or the name of a class that has some.
pub(super) struct Code {
    pub(super) span: Span,
    pub(super) kind: CodeKind,
}

pub(super) enum CodeKind {
    SuperClass,
    /// `@scope::name { ... }`
    Named {
        scope: Option<Span>,
        name: Span,
    },
    /// An action in the body of a rule, or an exception handler after it.
    Action,
}

/// Where a piece of code is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    MainLexer,
    ImportedLexer,
    /// A lexer rule that is no fragment. ANTLR never runs the actions of a fragment.
    TokenRule,
    Elsewhere,
}

impl Code {
    fn may_change_tokens(&self, origin: Origin) -> bool {
        match &self.kind {
            // A combined grammar gives its `superClass` to the parser alone, and an import's options are dropped.
            CodeKind::SuperClass => origin == Origin::MainLexer,
            _ if self.is_blank() => false,
            CodeKind::Named { name, .. } if PREAMBLES.contains(&name.text()) => false,
            CodeKind::Named { scope: Some(scope), .. } => scope.text() == "lexer",
            // In a combined grammar such code must compile in the parser too, so it cannot use the lexer's methods.
            CodeKind::Named { scope: None, .. } => matches!(origin, Origin::MainLexer | Origin::ImportedLexer),
            CodeKind::Action => origin == Origin::TokenRule,
        }
    }

    fn is_blank(&self) -> bool {
        self.span
            .text()
            .chars()
            .all(|c| c.is_whitespace() || c == '{' || c == '}')
    }

    fn label(&self) -> &'static str {
        match self.kind {
            CodeKind::SuperClass => "this class may override how tokens are made",
            CodeKind::Named { .. } => "this code may override how tokens are made",
            CodeKind::Action => "this action may skip the token, or change its type or the mode",
        }
    }
}

/// One warning for all the code that may change tokens, and then one for each other piece.
pub(super) fn warnings(code: &[(Code, Origin)]) -> Vec<Warning> {
    let mut in_lexer = Vec::new();
    let mut ignored = Vec::new();
    for (piece, origin) in code {
        if piece.may_change_tokens(*origin) {
            in_lexer.push(piece);
        } else {
            let warning = Warning::new(WarningKind::Ignored, "code in the target language is ignored")
                .at(&piece.span, "")
                .help("if it refuses some input, the labels can differ from your parser's verdicts");
            ignored.push(warning);
        }
    }
    let mut warnings = Vec::from_iter(uncertain_labels(&in_lexer));
    warnings.extend(ignored);
    warnings
}

fn uncertain_labels(code: &[&Code]) -> Option<Warning> {
    let places = match code.len() {
        0 => return None,
        1..=EXCERPTS => String::new(),
        count => format!(", in {count} places"),
    };
    let message = format!("labels may be wrong: the lexer has code that may change its tokens{places}");
    let mut warning = Warning::new(WarningKind::UncertainLabels, message);
    for piece in code.iter().take(EXCERPTS) {
        warning = warning.at(&piece.span, piece.label());
    }
    Some(
        warning
            .help("the code is not run, so the labels are those of the grammar without it")
            .help("commands such as `-> skip`, `-> type(T)` and `-> pushMode(M)` are followed; use them where you can"),
    )
}
