pub(crate) use crate::grammar::syntax::predicates::*;
