//! The rules, through their public interface.

mod amendments;
mod blocks;
mod pia;
mod properties;
mod psa;
mod timed;

use unbraid_model::{CheckedModel, Global};
use unbraid_rules::{Transformation, transform};
use unbraid_testkit::{parse, print_parts};

fn checked(model: Global) -> CheckedModel {
    CheckedModel::new(model).expect("the model is valid")
}

fn transformed(model: &str) -> Transformation {
    transform(&checked(parse(model)))
}

#[track_caller]
fn assert_parts(model: &str, expected: &[&str]) {
    assert_eq!(
        print_parts(&transformed(model).derived.parts),
        expected.join("\n")
    );
}
