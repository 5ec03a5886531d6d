//! Generated files, read as they stand.

use unbraid_bpmn::read_graph;
use unbraid_model::graph::NodeKind;

use crate::support::{export, file, lanes, open};

#[test]
fn a_send_and_its_receive_share_a_message() {
    let files = export(&open(file("A > B", &lanes(&[("One", "A"), ("Two", "B")]))));
    let [send, receive] = [("one", "send"), ("two", "receive")].map(|(actor, kind)| {
        let graph = read_graph(files[&format!("local/{actor}.bpmn")].as_bytes()).unwrap();
        graph
            .nodes
            .into_iter()
            .find(|it| it.attribute("kind") == Some(kind))
            .unwrap()
    });
    assert_eq!((send.kind, receive.kind), (NodeKind::Task, NodeKind::Start));
    assert!(send.message.is_some());
    assert_eq!(send.message, receive.message);
}

#[test]
fn nothing_is_rewritten_or_refused() {
    let extra = "<inclusiveGateway id='or'/><subProcess id='S'><standardLoopCharacteristics/><task id='B'/></subProcess>";
    let graph = read_graph(file("or ?late> S > or", extra).as_bytes()).unwrap();
    let kinds: Vec<&NodeKind> = graph.nodes.iter().map(|it| &it.kind).collect();
    assert_eq!(
        kinds,
        [
            &NodeKind::Other("inclusive gateway".to_owned()),
            &NodeKind::Loop,
            &NodeKind::Task
        ]
    );
    assert_eq!(graph.nodes[2].parent, Some("S".into()));
    assert_eq!(
        Vec::from_iter(graph.flows.iter().map(|it| it.conditional)),
        [true, false]
    );
}
