//! Tests of the public API. They are one binary, so that they link once.

mod agree_in_one_call;
mod analyse_scenarios;
mod check_a_grammar;
mod check_a_regex;
mod combine_languages;
mod cover_a_grammar;
mod cover_an_automaton;
mod cover_configurations;
mod describe_real_lexers;
mod draw_at_targets;
mod draw_from_a_grammar;
mod draw_from_a_regex;
mod draw_like_real_texts;
mod draw_pictures;
mod draw_with_examples;
mod find_json_bugs;
mod find_logos_bugs;
mod find_regex_bugs;
mod keep_failures;
mod meet_the_limits;
mod read_antlr;
mod read_damaged_grammars;
mod read_diagnostics;
mod read_grammar_files;
#[cfg(feature = "logos")]
mod read_logos;
#[cfg(feature = "pest")]
mod read_pest;
mod read_regex_errors;
mod share_a_lexer;
mod share_values;
mod shrink_long_texts;
mod shrink_regex_failures;
mod steer_a_grammar;
mod support;
mod survive_crashes;
mod test_a_lexer;
mod test_real_lexers;
mod test_real_parsers;
mod trust_a_pass;
mod use_bytes;
mod use_proptest;
mod use_published_grammars;
mod use_quickcheck;
mod use_the_command_line;
