//! Exported pictures are well-formed, and users' text in them stays text.

use std::collections::BTreeSet;

use roxmltree::Document;
use unbraid_diagram::Options;
use unbraid_diagram::svg::{self, Theme};
use unbraid_testkit::parse;

use crate::every_stage;
use crate::names::{awkward_names, rename_all};

const EVERYTHING: &str = "A[p1 tracked w:d/digest w:e/onChain w:f]; B[p2 tracked r:d r:f]; \
    R[p2 c]; xor[chain]{ C[p1 onChain r:e] | par[p2]{ D[p1] | - } }; loop[p1]{ Q[p1 again] }; \
    I[p1 onChain w:n in:D=n]; O[chain onChain out:D>p2?]; \
    frame[p1 f]{ G[p2] ; H[p1] }; xor[p1]{ done: - | late: - | a@error=E: - | b@condition=x: - }; \
    E[p1 first g]; xor[p1]{ m@message=M: - | s@signal=S: - }; sub[p1]{ J[p2] | remind@R/P3D: K[p1] }";

fn elements(picture: &str) -> Vec<String> {
    let document = Document::parse(picture).expect("the picture is XML");
    let names = document.descendants().map(|node| node.tag_name().name());
    let names: BTreeSet<&str> = names.collect();
    names.into_iter().map(str::to_owned).collect()
}

#[test]
fn no_name_adds_an_element() {
    let pictures = |name: &str| {
        let mut model = parse(EVERYTHING);
        rename_all(&mut model, &mut || name.to_owned());
        let diagrams = every_stage(model, &Options::default());
        let drawn = |diagram| elements(&svg::document(diagram, name, Theme::Light));
        diagrams.iter().map(drawn).collect::<Vec<_>>()
    };
    let plain = pictures("plain");
    for name in awkward_names()
        .into_iter()
        .chain(["\0\u{b}\u{ffff}x".into()])
    {
        assert_eq!(pictures(&name), plain, "{name}");
    }
}

#[test]
fn a_picture_holds_the_definition_of_every_icon_in_it() {
    for diagram in every_stage(parse(EVERYTHING), &Options::default()) {
        let picture = svg::document(&diagram, "", Theme::Dark);
        let document = Document::parse(&picture).expect("the picture is XML");
        let values = |name| {
            document
                .descendants()
                .filter_map(move |node| node.attribute(name))
        };
        let defined: BTreeSet<String> = values("id").map(|id| format!("#{id}")).collect();
        assert!(values("href").count() > 0);
        assert!(values("href").all(|used| defined.contains(used)));
    }
}

#[test]
fn the_legend_s_samples_are_well_formed() {
    for entry in svg::legend() {
        assert!(
            elements(&entry.svg).contains(&"svg".to_owned()),
            "{}",
            entry.name
        );
    }
}

#[test]
fn a_payment_is_drawn_within_its_task_and_spoken() {
    let diagram = &every_stage(parse(EVERYTHING), &Options::default())[0];
    let paying = diagram.shapes.iter().filter(|it| it.payment.is_some());
    let spoken = paying.map(|shape| {
        assert_eq!(shape.extent(), shape.bounds);
        assert!(svg::shape(shape).contains("#ub-coins"));
        shape.description()
    });
    assert_eq!(
        spoken.collect::<Vec<_>>(),
        [
            "I, task, by p1, pays in D, on-chain",
            "O, task, by chain, pays D to p2 if held, on-chain"
        ]
    );
}
