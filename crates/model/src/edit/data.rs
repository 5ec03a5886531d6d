//! Declaring data objects, and letting tasks use them.

use super::shapes::{Factory, neighbour};
use super::visit::each_task;
use super::{EditError, Edited, Result};
use crate::romanise::id_for;
use crate::text::{stem, to_name};
use crate::variable_names::is_variable;
use crate::{
    Access, DataId, DataObject, DataType, Exec, Item, NodeId, Payment, SequenceId, Slot, Storage,
    Task,
};

/// The stem of ids that say nothing about their object.
const STAND_IN: &str = "data";

/// Visits every mention of a data object.
pub(super) fn each_object(items: &mut [Item<Task>], visit: &mut dyn FnMut(&mut DataId)) {
    each_task(items, &mut |task| {
        let tables = task.decision.iter_mut().flat_map(|it| &mut it.table);
        let inputs = tables.flat_map(|table| &mut table.inputs);
        let mentions = task.reads.iter_mut().chain(&mut task.writes).chain(inputs);
        mentions.for_each(&mut *visit);
        if let Some(Payment::In { amount, .. }) = &mut task.payment {
            amount.iter_mut().for_each(&mut *visit);
        }
    });
}

fn objects_mut(task: &mut Task, access: Access) -> &mut Vec<DataId> {
    match access {
        Access::Read => &mut task.reads,
        Access::Write => &mut task.writes,
    }
}

fn revoke(task: &mut Task, object: &DataId, access: Access) {
    objects_mut(task, access).retain(|known| known != object);
    let table = task.decision.as_mut().and_then(|it| it.table.as_mut());
    let Some(table) = table.filter(|_| access == Access::Read) else {
        return;
    };
    while let Some(column) = table.inputs.iter().position(|input| input == object) {
        table.inputs.remove(column);
        for row in table.rows.iter_mut().filter(|row| column < row.tests.len()) {
            row.tests.remove(column);
        }
    }
}

impl Edited {
    pub(super) fn add_data(&mut self, name: &str, storage: Storage, data_type: DataType) -> Result {
        let id = self.fresh_data_id(name);
        self.created.push((&id).into());
        self.model.data.push(DataObject {
            data_type,
            variable: self.variable_beside_id(&id, name),
            ..DataObject::new(id, to_name(name), storage)
        });
        Ok(())
    }

    fn fresh_data_id(&self, name: &str) -> DataId {
        self.model.id_pool().fresh(&id_for(name, STAND_IN))
    }

    /// A task of the same name may have taken the id, which must not number the variable too.
    fn variable_beside_id(&self, id: &DataId, name: &str) -> Option<String> {
        Some(id_for(name, STAND_IN))
            .filter(|it| it != id.as_str() && is_variable(it) && !self.model.has_variable(it, id))
    }

    pub(super) fn rename_data(&mut self, old: &DataId, name: &str) -> Result {
        self.object_mut(old)?.name = to_name(name);
        let new = self.fresh_data_id(name);
        if stem(old.as_str()) == STAND_IN && stem(new.as_str()) != STAND_IN {
            let variable = self.variable_beside_id(&new, name);
            let object = self.object_mut(old)?;
            object.id = new.clone();
            object.variable = object.variable.take().or(variable);
            each_object(&mut self.model.body, &mut |object| {
                if object == old {
                    *object = new.clone();
                }
            });
            self.created.push((&new).into());
        }
        Ok(())
    }

    pub(super) fn remove_data(&mut self, object: &DataId) -> Result {
        self.object_mut(object)?;
        self.model.data.retain(|known| known.id != *object);
        each_task(&mut self.model.body, &mut |task| {
            revoke(task, object, Access::Read);
            revoke(task, object, Access::Write);
            if let Some(Payment::In { amount, .. }) = &mut task.payment {
                amount.take_if(|it| it == object);
            }
        });
        Ok(())
    }

    pub(super) fn set_access(
        &mut self,
        task: &NodeId,
        object: &DataId,
        access: Access,
        granted: bool,
    ) -> Result {
        if !granted {
            return self.task_mut(task).map(|task| revoke(task, object, access));
        }
        self.object_mut(object)?;
        let task = self.task_mut(task)?;
        access.allowed_for(task)?;
        let objects = objects_mut(task, access);
        if !objects.contains(object) {
            objects.push(object.clone());
        }
        Ok(())
    }

    pub(super) fn provide_data(&mut self, id: &DataId) -> Result {
        let object = self.object_mut(id)?.clone();
        let first = Slot {
            sequence: SequenceId::Root,
            index: 0,
        };
        let actor = match &self.model.start.actor {
            starter if starter.is_chain() => neighbour(&self.model, &first),
            starter => starter.clone(),
        };
        let name = format!("Provide {}", object.label());
        let mut task = Factory::new(&self.model).task("provide", &name, &actor);
        if object.storage != Storage::OffChain && !actor.is_chain() {
            task.exec = Exec::Tracked;
        }
        task.writes.push(object.id);
        self.add(&first, vec![Item::Leaf(task)])
    }

    pub(super) fn object_mut(&mut self, id: &DataId) -> Result<&mut DataObject> {
        let object = self.model.data.iter_mut().find(|object| object.id == *id);
        object.ok_or_else(|| EditError::missing("data object", id))
    }
}

impl Access {
    /// Whether an edit may let the task use data in this way, or why not.
    pub fn allowed_for(self, task: &Task) -> Result {
        match (self, &task.decision) {
            (Self::Write, Some(_)) => Err(EditError::RuleTaskWrites),
            _ => Ok(()),
        }
    }
}
