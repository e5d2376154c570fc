//! Checking long JSON texts against the published `json.pest`, beside `pest_vm`.

use nearmiss::Grammar;
use pest_vm::Vm;

use crate::long_texts;
use crate::measure::{corpus, millis, peak_memory_of, print_memory};

/// What the jobs of this group start with.
pub const JOB: &str = "pest ";

const GRAMMAR: &str = "pest/json.pest";
const MEGABYTES: [usize; 2] = [2, 20];

pub fn run() {
    if corpus(GRAMMAR).is_none() {
        return;
    }
    println!("| Checker | Text, MB | ms | Memory, MB |\n|---|--:|--:|--:|");
    for megabytes in MEGABYTES {
        for checker in ["nearmiss", "pest_vm"] {
            let time = millis(check(checker, megabytes));
            let memory = peak_memory_of(&format!("{JOB}{checker} {megabytes}"));
            println!("| {checker} | {megabytes} | {time:.0} | {memory:.0} |");
        }
    }
}

pub fn run_alone(job: &str) {
    let (checker, megabytes) = job.split_once(' ').unwrap();
    print_memory(check(checker, megabytes.parse().unwrap()));
}

/// Loads the grammar and makes the text, and returns what is to be measured.
fn check(checker: &str, megabytes: usize) -> Box<dyn FnMut()> {
    let grammar = std::fs::read_to_string(corpus(GRAMMAR).unwrap()).unwrap();
    let text = long_texts::json(megabytes * 1_000_000, "0");
    if checker == "pest_vm" {
        let (_, rules) = pest_meta::parse_and_optimize(&grammar).unwrap();
        let vm = Vm::new(rules);
        return Box::new(move || assert!(vm.parse("json", &text).is_ok()));
    }
    let language = Grammar::pest(&grammar).unwrap().language("json").unwrap();
    Box::new(move || assert!(language.check(&text).is_ok()))
}
