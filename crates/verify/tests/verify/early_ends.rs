//! What the editor builds for a branch that ends early runs as its global model does.

use unbraid_model::{Edit, Item, apply};
use unbraid_testkit::parse;

use crate::support::Subject;

#[test]
fn every_early_end_is_proved() {
    for text in [
        "R[p1 c]; xor[p1]{ A[p2] | B[p1] | - }; C[p3]",
        "R[p1 c]; xor[p1]{ Q[p2 d]; xor[p2]{ A[p2] | - }; B[p1] | E[p3] }; C[p2]",
        "R[p1 c]; xor[p1]{ frame[p2 f]{ A[p1] }; xor[p2]{ done: - | late: B[p2] } | - }; C[p3]",
        "frame[chain f]{ A[p1 tracked] }; xor[chain]{ done: - | late: B[p2] }; C[p3 tracked]",
    ] {
        let model = parse(text);
        for item in model.items().filter(|it| matches!(it, Item::Block(_))) {
            for index in 0..item.sequences().count() {
                let block = item.id().clone();
                let ended = apply(&model, &Edit::EndBranch { block, index }).unwrap();
                Subject::of(ended.model).assert_proved();
            }
        }
    }
}
