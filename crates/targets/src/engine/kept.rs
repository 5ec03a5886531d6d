//! What goes to the engine as the user drew it: private parts, and multi-instance markers.

use unbraid_bpmn::code::is_multi_instance;
use unbraid_model::{Task, XmlElement};

use super::lower::Lowering;
use super::warning::describe;
use unbraid_bpmn::write::markup::{child_elements, edit, text_of};

impl Lowering<'_> {
    /// An engine refuses the whole model for a marker that does not say how many instances there are.
    pub(super) fn instances(&mut self, task: &mut Task) {
        let children = &mut edit(&mut task.foreign).children;
        let marker = children.iter().position(is_multi_instance);
        if let Some(marker) = marker.filter(|it| !self.counts(&children[*it])) {
            children.remove(marker);
            let message = format!(
                "The multi-instance {} runs once, since it does not tell {} how many instances there are.",
                describe("activity", task.label()),
                self.platform.name(),
            );
            self.warnings.add("multi-instance-once", &task.id, message);
        }
    }

    fn counts(&self, marker: &XmlElement) -> bool {
        let mut attributes = marker.attributes.iter().map(|it| &it.name);
        let mut settings = child_elements(marker)
            .flat_map(child_elements)
            .map(|it| &it.name);
        let is_number =
            |it: &XmlElement| it.name.local == "loopCardinality" && !text_of(it).is_empty();
        attributes.any(|it| it.local == "collection" && self.platform.is_own(it))
            || settings.any(|it| it.local == "loopCharacteristics" && self.platform.is_own(it))
            || self.platform.runs_scripts() && child_elements(marker).any(is_number)
    }

    pub(super) fn report_private_part(&mut self, part: &Task) {
        let message = format!(
            "The {} goes to {} as it was drawn. Its tasks get no forms or workers, and nobody is \
             asked at its gateways. See that the engine can run it, and that it sets what it writes.",
            describe("private part", part.label()),
            self.platform.name(),
        );
        self.warnings.add("private-part", &part.id, message);
    }
}
