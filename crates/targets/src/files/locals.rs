//! What each actor deploys. An export's warnings and its files come from the same drafts.

use unbraid_bpmn::file_names::FileNames;
use unbraid_bpmn::write::draft::Draft;
use unbraid_bpmn::write::{projection, with_coordinates};
use unbraid_model::{ActorId, Derived, Local};

use super::{Deployment, GeneratedFile, Target, named_locals, notice, paths, xml_file};
use crate::dmn;
use crate::engine::{self, Catalogue, ExportWarning, Form, Lowered};

/// The local models for a target, before they are laid out and written.
pub struct Locals<'a> {
    pub(super) derived: &'a Derived,
    target: Target,
    catalogue: Catalogue<'a>,
    drafts: Vec<LocalDraft<'a>>,
}

struct LocalDraft<'a> {
    local: &'a Local,
    /// What its files are named after.
    stem: String,
    draft: Draft,
    lowered: Lowered,
}

impl<'a> Locals<'a> {
    /// Those of all actors who take part.
    pub fn new(derived: &'a Derived, target: Target) -> Self {
        Self::of(derived, target, |_| true)
    }

    pub(super) fn of(
        derived: &'a Derived,
        target: Target,
        wanted: impl Fn(&ActorId) -> bool,
    ) -> Self {
        let catalogue = Catalogue::of(&derived.psa);
        let locals = named_locals(derived).filter(|(local, _)| wanted(&local.actor));
        let drafts = locals.map(|(local, stem)| {
            let mut draft = projection(derived, &local.process, &local.actor);
            let lowered = match engine::platform(target) {
                Some(platform) => engine::lower(&mut draft, &local.actor, &catalogue, platform),
                None => {
                    draft.bind_for_modellers();
                    Lowered::default()
                }
            };
            LocalDraft {
                local,
                stem,
                draft,
                lowered,
            }
        });
        Self {
            drafts: drafts.collect(),
            derived,
            target,
            catalogue,
        }
    }

    /// Where their files will not do what the global model says.
    pub fn warnings(&self) -> Vec<ExportWarning> {
        if engine::platform(self.target).is_none() {
            return Vec::new();
        }
        let own = self.drafts.iter().flat_map(|it| &it.lowered.warnings);
        own.cloned()
            .chain(engine::gaps(&self.derived.global()))
            .collect()
    }

    pub(super) fn deployments(&self) -> impl Iterator<Item = Deployment> {
        self.drafts.iter().map(|it| {
            let model = with_coordinates(&it.draft);
            let mut files = vec![xml_file(&paths::local_model(&it.stem), model)];
            if let Some(tables) = dmn::write(it.local, &self.catalogue, self.target) {
                files.push(xml_file(&paths::local(&it.stem, ".dmn"), tables));
            }
            files.extend(form_files(&it.lowered.forms, &it.stem, self.target));
            Deployment {
                actor: it.local.actor.clone(),
                stem: it.stem.clone(),
                files,
            }
        })
    }
}

fn form_files(forms: &[Form], actor_name: &str, target: Target) -> Vec<GeneratedFile> {
    if let (Target::Camunda7, Some(first)) = (target, forms.first()) {
        let path = paths::local(&first.tasklist_file, "");
        let text = engine::tasklist_forms(forms, &notice(&path));
        return vec![(path, text.into_bytes())];
    }
    let mut form_names = FileNames::default();
    let file = |form: &Form| {
        let task = form_names.for_id(form.task.as_str());
        let path = paths::local(actor_name, &format!("+{task}.form"));
        let text = form.text(&notice(&path));
        (path, text.into_bytes())
    };
    forms.iter().map(file).collect()
}
