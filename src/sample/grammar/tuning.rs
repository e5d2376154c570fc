//! The numbers that decide what the strings of a grammar look like, each with what it trades off.
//!
//! None of them affects a label, only how often each kind of string comes. They are judgements and not optima. A
//! change to any of them changes what a seed draws, and is judged by the quality tests: `draw_from_a_grammar` for the
//! variety of sentences, and `find_json_bugs` for what near misses find.

use super::plan::Shape;
use super::slips::{BlindSlip, Level};
use super::table::CERTAIN;
use super::token_sink::Spacing;
use crate::request::LengthRange;
use crate::sample::rng::weighted;

// The shape and the length of one sentence.

/// Most sentences are ordinary. The extreme shapes find limits on depth, count and size, but are large and slow to
/// parse, so they are few.
pub(super) static SHAPES: [Shape; 32] =
    weighted(&[(Shape::Bushy, 25), (Shape::Deep, 3), (Shape::Wide, 2), (Shape::Long, 2)]);

/// A grammar nests if it has a loop or a recursion within another, which is this level.
pub(super) const NESTED_LEVEL: u32 = 2;

/// Goal lengths are shared with regexes. A grammar that nests spends characters on brackets and separators, so what
/// it may spend beyond its shortest sentence is multiplied by this.
pub(super) const NESTED_SCALE: usize = 2;

/// It also gets this many characters outright, since scaling a goal of next to nothing leaves no room to nest.
pub(super) const NESTED_BONUS: usize = 8;

/// A deep, wide or long sentence shows its shape only when it is large, so its goal is multiplied by this.
pub(super) const EXTREME_SCALE: usize = 5;

/// How far beyond the shortest a sentence may aim. It is twice that of a regex, to leave room for the scales above.
pub(super) const TAIL: usize = 2 * LengthRange::TAIL;

/// The tails for a grammar that is costly to parse. The first one at which a trial proves costly is taken.
pub(super) const COSTLY_TAILS: [usize; 2] = [50, 150];

/// Trial sentences are this many tails long, so that a grammar keeps a tail only with a margin to spare.
pub(super) const TRIAL_MIN_TAILS: usize = 2;
pub(super) const TRIAL_MAX_TAILS: usize = 3;

/// The trials for each tail. One could miss the ambiguous part, and each adds a parse to the first draw.
pub(super) const TRIALS: usize = 3;

/// A text that is costly to parse is still parsed if it is within this factor of the least length asked for.
pub(super) const ASKED_FOR_FACTOR: usize = 2;

/// The nodes that a derivation may visit before it takes the shortest way out. This only has to stop loops that write
/// nothing, so it allows for a long chain of rules above every character.
pub(super) const BASE_FUEL: usize = 1000;
pub(super) const FUEL_PER_CHARACTER: usize = 50;

// Tours: sentences that show a few features each, where chance alone would stay near the root.

/// A grammar with up to this many features, which are alternatives and optional parts of more than a character, has no
/// tours. Each further one makes more sentences tours, up to a share that leaves the rest for aims and extreme shapes.
pub(super) const FEW_FEATURES: usize = 24;
pub(super) const TOUR_PERCENT_PER_FEATURE: usize = 2;
pub(super) const MOST_TOUR_PERCENT: usize = 80;

/// How many features a tour shows. A real parser stops at the first that it does not know, so many tours have few.
pub(super) static TOUR_FEATURES: [u8; 16] = weighted(&[(2, 2), (3, 3), (4, 4), (6, 3), (8, 2), (12, 1), (20, 1)]);

/// How far beyond the shortest sentence a tour goes on placing features.
pub(super) const TOUR_TAIL: usize = 600;

/// The spare characters of each part of a tour. Nearly all variety should come from the features.
pub(super) static TOUR_ALLOWANCES: [u8; 16] = weighted(&[(0, 11), (1, 2), (2, 1), (3, 1), (5, 1)]);

/// How often a tour has a small optional part that is not one of its features, out of `CERTAIN`.
pub(super) const TOUR_OPTION_CHANCE: usize = CERTAIN / 8;

/// The same for any other turn that its spare characters allow.
pub(super) const TOUR_TURN_CHANCE: usize = CERTAIN / 2;

/// Between the features, the odds of an alternative are its appeal, times this scale and up to this bound.
/// So an expression is mostly a name or a number, and not some oddity that the grammar allows on the way down to them.
pub(super) const FILLER_ODDS_SCALE: f64 = 8.0;
pub(super) const MOST_FILLER_ODDS: f64 = 32.0;

/// An odd alternative has no appeal. In a tour that is not plain, it has about the odds of a name.
pub(super) const ODD_FILLER_ODDS: u8 = 6;

/// Without a lexer, a loop of characters goes on with this chance whatever its budget, or most words would be empty.
pub(super) const TOUR_CHARACTER_CHANCE: usize = CERTAIN * 3 / 5;

/// How often one turn of a list takes all the features that are left, and so passes them on to a list within it.
/// Otherwise it takes up to half.
pub(super) const TURN_TAKES_ALL_PERCENT: usize = 30;

/// The interest of a feature that holds nested parts and has a terminal of its own is about 1. This much is for having
/// no such terminal, and the scales are for holding nothing nested and for being one character.
pub(super) const COMMON_INTEREST: f64 = 0.1;
pub(super) const FLAT_INTEREST: f64 = 0.3;
pub(super) const CHARACTER_INTEREST: f64 = 0.03;

/// The scale for a feature that no recursion reaches, such as a header. It combines with few others.
pub(super) const OUTER_INTEREST: f64 = 0.45;

/// A name is used everywhere and so is not rare, but it is the usual operand.
pub(super) const NAME_INTEREST: f64 = 1.0;

/// So are numbers and strings, which a parser does more with than with a keyword such as `NULL`.
pub(super) const VALUE_INTEREST: f64 = 1.0;

/// In the walk that finds the usual ways to a rule: the odds of an optional part beside a required one, and the chance
/// of going on round a recursion. Higher ones nest the features deeper.
pub(super) const OPTIONAL_WALK_ODDS: f64 = 0.1;
pub(super) const RECURSION_WALK_CHANCE: f64 = 0.6;

// Plain sentences.

/// The share of plain sentences. The others have all the comments and odd characters, which find other bugs.
pub(super) const PLAIN_PERCENT: usize = 75;

/// How many of the others have only the ends of ranges. They are few, and a class has many members to miss those for.
pub(super) const RANGE_ENDS_PERCENT: usize = 40;

/// The share among those that slips are made in. A slip near an odd character is a test of its own, so it is lower.
pub(super) const PLAIN_BASE_PERCENT: usize = 55;

/// How often a plain sentence has white space that the rules leave optional, out of `CERTAIN`.
pub(super) const PLAIN_GAP_CHANCE: usize = CERTAIN / 3;

/// How many times likelier a class of letters is than another character or an escape.
pub(super) const LETTER_BOOST: u64 = 6;

/// How often the names of a sentence are earlier ones. Some sentences have none, since a duplicate is often an error.
pub(super) static REUSE_PERCENTS: [u8; 4] = [0, 30, 50, 70];

/// A token that is no name, such as a string, is used again less often by this factor. So is a rule without a lexer,
/// since the rules within it have their chances too.
pub(super) const OTHER_REUSE_DIVISOR: usize = 2;

/// How often a new name is only letters, and how many. The others show the rest of what a name may have.
pub(super) const PLAIN_NAME_PERCENT: usize = 88;
pub(super) static NAME_LENGTHS: [u8; 8] = [1, 1, 1, 1, 1, 2, 2, 3];

/// How many of those names are usual words.
pub(super) const USUAL_NAME_PERCENT: usize = 40;

/// Any other token may have up to this many characters beyond its shortest text, whatever its budget.
pub(super) const MOST_PLAIN_SPARE: usize = 4;

/// Without a lexer, a rule is a name or a key if it can have this many letters and nests no deeper than a dotted list of
/// quoted words.
pub(super) const NAME_LETTERS: usize = 20;
pub(super) const MOST_NAME_LEVEL: u32 = 2;

/// How often a number is a usual numeral: a token, a node without a lexer, and a loop of digits within such a node.
/// Nodes lie within each other and each has its chance, so theirs are lower.
pub(super) const NUMERAL_PERCENT: usize = 55;
pub(super) const RULE_NUMERAL_PERCENT: usize = 35;
pub(super) const INNER_NUMERAL_PERCENT: usize = 10;

/// The same for digits of a fixed width. A date and time has up to eight such fields, and is real only if all are.
pub(super) const FIELD_PERCENT: usize = 95;

/// How many walks try for a readable text, and how many of the writer's attempts at a token are plain.
pub(super) const PLAIN_WALKS: usize = 3;
pub(super) const PLAIN_ATTEMPTS: usize = 2;

// Aims: nodes that a derivation is steered through, because chance alone seldom reaches a deep alternative.

/// The share of bushy sentences that have an aim, in a grammar with few aims.
pub(super) const AIMED_PERCENT: usize = 25;

/// The more aims there are, the less often each has its turn, so this many of them add one percent.
pub(super) const AIMS_PER_EXTRA_PERCENT: usize = 4;

/// The most that they add. The sentences that are left wander freely, and combine parts as no shortest path does.
pub(super) const MOST_EXTRA_AIMED_PERCENT: usize = 45;

/// In a grammar with up to this many aims, the shortest path to each comes so often that it is dull, and the aim may
/// float. In a larger one it does so in proportion less often, since a floating aim can be missed.
pub(super) const FEW_AIMS: usize = 30;

/// The share of those aims that float. The rest take the shortest path, so every aim is still reached.
pub(super) const FLOATING_PERCENT: usize = 75;

// Sequences.

/// The spare characters of a minor item, such as white space or a name beside a nested value. They are mostly few, so
/// that the budget goes into structure, and now and then enough for a word.
pub(super) static ALLOWANCES: [u8; 32] = weighted(&[(0, 13), (1, 6), (2, 4), (3, 3), (5, 3), (8, 2), (14, 1)]);

/// How often a bushy sequence gives all its budget to one item. Even shares alone dwindle with each level, and so
/// never get deep.
pub(super) const ONE_TAKES_ALL_PERCENT: usize = 35;

// Choices.

/// How many characters an alternative that does not recurse may pass the budget by. Budgets are often next to
/// nothing, and a keyword such as `false` would then always lose to a digit.
pub(super) const OVERSHOOT: usize = 8;

/// How often a bushy choice with a budget to spare shuns the alternatives that cannot use it. More would keep short
/// alternatives out of large sentences, and less would leave most budgets unspent.
pub(super) const HUNGRY_PERCENT: usize = 70;

/// The same in a plain sentence. Its small texts have no odd gaps to tell them apart, and so would often repeat.
pub(super) const PLAIN_HUNGRY_PERCENT: usize = 92;

/// The odds of an ordinary alternative, and of one that is shunned. That one is unlikely but not ruled out, since it
/// may be all that fits.
pub(super) const ORDINARY_ODDS: u64 = 1024;
pub(super) const SHUNNED_ODDS: u64 = 16;

/// The odds of an odd alternative in a plain sentence, which takes it only for want of another.
pub(super) const ODD_ODDS: u64 = 1;

/// How many times likelier a recursive alternative is in a deep or wide sentence. One that does not recurse ends the
/// descent, so it has to be rare at every level.
pub(super) const EXTREME_RECURSION_BOOST: u64 = 256;

/// In a bushy sentence the boost grows by one for this many spare characters, so a large budget is spent on nesting
/// and a small one on leaves.
pub(super) const SPARE_PER_RECURSION_BOOST: u64 = 2;

/// The most that it grows by, which leaves the other alternatives a chance near the root.
pub(super) const MOST_RECURSION_BOOST: u64 = 24;

// Repetitions. The chances are those of one more turn, out of `CERTAIN`.

/// A repetition of up to this many turns is a field of bounded size, such as `1*4HEXDIG`, and not a loop. It claims
/// no budget, and may run without any.
pub(super) const SHORT_REPETITION: u32 = 16;

/// A small optional part, such as a sign, is there as often as not.
pub(super) const SMALL_OPTION_CHANCE: usize = CERTAIN / 2;

/// A short repetition goes on seven times in ten, so that a field of a few turns often reaches its upper bound.
pub(super) const SHORT_REPETITION_CHANCE: usize = 180;

/// Under a lower bound on length, every turn that fits is taken. But with a budget below `FILLING_OPTION_BUDGET`,
/// which other parts can absorb, an option is taken only five times in eight, so that some sentences lack it.
pub(super) const FILLING_OPTION_CHANCE: usize = CERTAIN * 5 / 8;
pub(super) const FILLING_OPTION_BUDGET: usize = 16;

/// An optional part that can grow is taken two times in three, and one 256th more often for each character of budget,
/// which leaving it out may waste. The sum stays below `CERTAIN`, so it is sometimes missing from a large sentence.
pub(super) const OPTION_CHANCE: usize = CERTAIN * 2 / 3;
pub(super) const MOST_OPTION_BONUS: usize = 70;

/// The same for the first turn of a loop. It is higher, since a small budget already leaves many loops empty. Later
/// turns are certain while the budget lasts.
pub(super) const FIRST_TURN_CHANCE: usize = 220;
pub(super) const MOST_FIRST_TURN_BONUS: usize = 30;

/// A turn takes a random share of the budget, halved up to this many times. Without that the first turn would take
/// half on average, and lists would have few items.
pub(super) const MOST_TURN_HALVINGS: usize = 2;

// Skipped text between tokens.

/// One spacing holds for a whole sentence. A plain one has the simplest gap everywhere, or now and then fewer gaps.
pub(super) static PLAIN_SPACINGS: [Spacing; 6] = weighted(&[
    (Spacing::percent(100, 0), 4),
    (Spacing::percent(60, 0), 1),
    (Spacing::percent(0, 0), 1),
]);

/// The others mostly mix in comments and odd white space, the more sparsely the more varied they are.
pub(super) static SPACINGS: [Spacing; 5] = [
    Spacing::percent(0, 0),
    Spacing::percent(50, 10),
    Spacing::percent(30, 50),
    Spacing::percent(15, 100),
    Spacing::percent(90, 30),
];

/// The largest budget of a varied gap. It is enough for a short comment, and keeps gaps from crowding out tokens.
pub(super) const MOST_GAP_BUDGET: usize = 9;

/// How many tokens in a row may prove unwritable before the sentence is given up. After a token that swallows all
/// that follows, every later one would be searched for in vain.
pub(super) const MOST_TOKEN_FAILURES: usize = 6;

/// How many characters beyond its shortest text a token gets once another has proved unwritable, where each attempt is
/// scanned. More would let such a sentence grow long sooner, and make each failure cost more.
pub(super) const BUDGET_AFTER_FAILURE: usize = 8;

// Repeats.

/// A text is common if it comes twice in this many trials. They are skipped where even the shortest sentence is long.
pub(super) const REPEAT_TRIALS: usize = 96;
pub(super) const LONGEST_COMMON: usize = 32;

/// A language is sparse if so many of the trials give common texts. The second draw is then longer than those.
pub(super) const SPARSE_PERCENT: usize = 25;

/// How often a common text is kept, so that it still comes in a run of the usual size.
pub(super) const KEPT_COMMON_PERCENT: usize = 15;

// Walks on the configuration graph.

/// The share of accepted strings that are walks is one percent for this many edges, so that 256 strings meet each. The
/// upper bound leaves most to derivations, which are richer.
pub(super) const EDGES_PER_GRAPH_PERCENT: usize = 2;
pub(super) const LEAST_GRAPH_PERCENT: usize = 10;
pub(super) const MOST_GRAPH_PERCENT: usize = 25;

/// The share of near misses that take an error edge. More would meet all of them sooner, but few show a mistake that a
/// person would make.
pub(super) const ERROR_EDGE_PERCENT: usize = 15;

/// The most error edges that are listed, which bounds the time and the memory for a large graph.
pub(super) const MOST_ERROR_EDGES: usize = 1 << 16;

/// The characters that a walk may spend beyond the shortest sentence through its target.
pub(super) static GRAPH_SPARES: [u8; 8] = [0, 3, 6, 9, 12, 16, 24, 32];

/// If the refused terminal comes later in the sentence, how often all before it is left out.
pub(super) const ERROR_EDGE_SKIP_PERCENT: usize = 40;

/// Otherwise it is as often an extra one as a stand-in for the right one.
pub(super) const ERROR_EDGE_INSERT_PERCENT: usize = 50;

// Near misses: how they are searched for.

/// How often a slip is one of the likely mistakes, which blind slips seldom hit. The rest find what no list foresees.
pub(super) const LIKELY_MISTAKE_PERCENT: usize = 85;

/// How hard one attempt tries.
pub(super) struct Effort {
    pub(super) sentences: usize,
    pub(super) slips_per_sentence: usize,
}

/// A mistake is tried in a few sentences, or those that are rejected in every context would crowd out the rest.
pub(super) const MISTAKE_EFFORT: Effort = Effort {
    sentences: 4,
    slips_per_sentence: 2,
};

/// A blind slip lands elsewhere each time, so one sentence serves for all the tries.
pub(super) const BLIND_EFFORT: Effort = Effort {
    sentences: 1,
    slips_per_sentence: 8,
};

/// How often a failed attempt falls back on junk. That serves lengths which no sentence comes near, and should stay
/// rare elsewhere.
pub(super) const JUNK_PERCENT: usize = 10;

// Near misses: how often each likely mistake is picked, relative to the others.

/// A parser that does not insist on an item of a sequence.
pub(super) const OMIT_WEIGHT: usize = 3;

/// A parser that calls a wider rule than it should. It is one entry for all the alternatives of that rule.
pub(super) const WIDEN_WEIGHT: usize = 6;

/// A parser that loops where it should count. There is only one way to make this mistake, so it needs few picks.
pub(super) const DOUBLE_WEIGHT: usize = 1;

/// A sign taken for a similar one, of which there are one or two.
pub(super) const CONFUSE_WEIGHT: usize = 2;

/// A keyword has few ways to be wrong.
pub(super) const MISSPELL_KEYWORD_WEIGHT: usize = 2;

/// A class or an automaton has a pick for each of its likely errors. The cap keeps a large automaton from taking all
/// the picks. It has one more, for any misspelling, for every few of those.
pub(super) const MOST_LIKELY_ERROR_WEIGHT: usize = 48;
pub(super) const ERRORS_PER_MISSPELLING: usize = 8;

/// An automaton also has the errors that come from habits, and a separator or a blank has one habit of its own.
pub(super) const HABITUAL_ERROR_WEIGHT: usize = 4;
pub(super) const SEPARATOR_WEIGHT: usize = 1;

/// Something before a run of digits, and how often that is a plus sign, which nearly all routines for numbers take.
pub(super) const SIGN_WEIGHT: usize = 2;
pub(super) const PLUS_PERCENT: usize = 75;

/// A word such as `NaN` for a number that may have a fraction.
pub(super) const FLOAT_WORD_WEIGHT: usize = 3;

/// Each habit that concerns the two ends of the text.
pub(super) const WHOLE_TEXT_WEIGHT: usize = 2;

/// How often a mistake is made at the last use of its node. The last turn of a list is where a separator is left over.
pub(super) const LAST_USE_PERCENT: usize = 60;

// Near misses: blind slips.

/// How often a blind slip is one of the habits that people have, anywhere in the text.
pub(super) const HABIT_PERCENT: usize = 35;

/// Whole leaves come first, since they get past a lexer and test the parser. Slips in phrases come last, since a
/// phrase that is doubled, moved or left out often makes another sentence.
pub(super) static LEVELS: [Level; 16] = weighted(&[(Level::Character, 5), (Level::Leaf, 8), (Level::Phrase, 3)]);

/// Half are within the leaf, and half at its two ends.
pub(super) static CHARACTER_SLIPS: [BlindSlip; 8] = weighted(&[
    (BlindSlip::Misspell, 4),
    (BlindSlip::StrayBefore, 2),
    (BlindSlip::StrayAfter, 2),
]);

/// Half bring in any leaf of the grammar, and half one that the sentence has elsewhere and so is more plausible.
pub(super) static LEAF_SLIPS: [BlindSlip; 8] = weighted(&[
    (BlindSlip::AnyLeafInstead, 2),
    (BlindSlip::AnyLeafBefore, 1),
    (BlindSlip::AnyLeafAfter, 1),
    (BlindSlip::OwnLeafBefore, 2),
    (BlindSlip::OwnLeafAfter, 1),
    (BlindSlip::OwnLeafInstead, 1),
]);

/// These are about even. The likely mistakes already leave out many phrases.
pub(super) static PHRASE_SLIPS: [BlindSlip; 8] = weighted(&[
    (BlindSlip::Double, 3),
    (BlindSlip::OwnPhraseInstead, 3),
    (BlindSlip::Omit, 2),
]);

/// How often skipped text keeps a slip apart from its neighbours. Without it tokens may merge, which is a slip too.
pub(super) const SEPARATED_PERCENT: usize = 75;

/// How often the text ends right after a blind slip, and how often one is followed by more. Both are rare, since
/// a parser that misses the first error may still reject the text for the second.
pub(super) const CUT_OFF_PERCENT: usize = 4;
pub(super) const MORE_SLIPS_PERCENT: usize = 8;

// Near misses: wrong leaves and characters.

/// The largest budget of a leaf that a slip brings in. Its kind is what matters, so it is short.
pub(super) const MOST_LEAF_BUDGET: usize = 3;

/// How far beyond its shortest text a misspelt leaf may get: enough for parts such as an exponent or an escape.
pub(super) const MISSPELLING_TAIL: usize = 10;

/// How often a misspelling simply replaces a character, in a class and in a fixed text. The typical fault of a class
/// is to be too wide, while a fixed text can also be too short, too long or out of order.
pub(super) const REPLACE_IN_CLASS_PERCENT: usize = 80;
pub(super) const REPLACE_IN_TEXT_PERCENT: usize = 50;

/// Most wrong characters are the nearest ones: just outside a range of a class, or the other case of a fixed letter.
pub(super) const NEIGHBOUR_PERCENT: usize = 65;
pub(super) const OTHER_CASE_PERCENT: usize = 60;

/// Some are the start of another leaf, which a parser may take for the end of this one. The rest are strays.
pub(super) const OTHER_LEAF_PERCENT: usize = 10;

/// How often a character of junk starts some leaf, so that a parser does not refuse all junk at its first character.
pub(super) const JUNK_FROM_LEAF_PERCENT: usize = 70;

/// The other characters of junk are among this many lowest of the alphabet, which is ASCII if all are allowed.
pub(super) const JUNK_CHARACTERS: usize = 128;

/// Under the off-side rule, how many slips in a hundred move a line. It is the one mistake that such a parser alone can
/// make, but its other mistakes are many more.
pub(super) const SHIFTED_LINE_PERCENT: usize = 15;

/// Under the off-side rule, how many sentences in a hundred lack the last line end. Lexers often get that case wrong.
pub(super) const OPEN_LAST_LINE_PERCENT: usize = 20;
