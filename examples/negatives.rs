//! Loops over negative cases in a plain `#[test]`. Run it with `cargo test --example negatives`.

use nearmiss::{Coverage, Language};

const OCTET: &str = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";

nearmiss::language!(Address = Language::regex(&format!(r"({OCTET}\.){{3}}{OCTET}")));

#[test]
fn refuses_every_kind_of_malformed_address() {
    for case in Address::language().suite(Coverage::Errors).unwrap() {
        assert!(
            case.text().parse::<std::net::Ipv4Addr>().is_err(),
            "{case:?}, which covers {:?}",
            case.covers()
        );
    }
}

fn main() -> Result<(), nearmiss::Error> {
    let suite = Address::language().suite(Coverage::Errors)?;
    println!("{suite}");
    for case in suite.cases().iter().step_by(25) {
        println!("  {case:?}\n    covers {}", case.covers()[0]);
    }
    Ok(())
}
