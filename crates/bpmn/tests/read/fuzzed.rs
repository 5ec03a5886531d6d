//! What the fuzzer has found. [`open`] also saves each model and opens it again.

use unbraid_bpmn::ns;

use crate::support::{assert_has, file, noted, open};

#[test]
fn an_actor_outside_the_extensions_is_left_out_and_does_not_come_back() {
    let stray = format!("<actor xmlns='{}' id='stray' name='Stray'/>", ns::UNBRAID);
    let import = open(file("start > A > end", &stray));
    assert_has(&noted(&import, "markup"), &["“actor”"]);
    assert_eq!(import.model.actors.len(), 1);
}
