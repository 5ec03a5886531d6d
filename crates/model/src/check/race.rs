//! No data object is written in one branch of a parallel block and used in another.

use std::collections::{BTreeMap, BTreeSet};

use super::Subject;
use crate::{Access, Block, BlockKind, DataId, Edit, Finding, Item, Task};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    Pass { subject, findings }.collect(&subject.model.body, &mut Uses::new());
}

/// For each object, its first writer in a part of the model, or else its first reader.
type Uses<'a> = BTreeMap<&'a DataId, Use<'a>>;

#[derive(Clone, Copy)]
struct Use<'a> {
    task: &'a Task,
    access: Access,
}

fn record<'a>(uses: &mut Uses<'a>, object: &'a DataId, new: Use<'a>) {
    let kept = uses.entry(object).or_insert(new);
    if (kept.access, new.access) == (Access::Read, Access::Write) {
        *kept = new;
    }
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
}

impl<'a> Pass<'a> {
    fn collect(&mut self, items: &'a [Item<Task>], uses: &mut Uses<'a>) {
        for item in items {
            match item {
                Item::Leaf(task) => {
                    for (access, object) in Access::all_of(task) {
                        record(uses, object, Use { task, access });
                    }
                }
                Item::Block(block) => match block.kind {
                    BlockKind::Exclusive(_) => {
                        item.sequences().for_each(|inner| self.collect(inner, uses))
                    }
                    BlockKind::Parallel => {
                        for (object, found) in self.parallel(block) {
                            record(uses, object, found);
                        }
                    }
                },
                Item::Sub(_) => item.sequences().for_each(|inner| self.collect(inner, uses)),
            }
        }
    }

    fn parallel(&mut self, block: &'a Block<Task>) -> Uses<'a> {
        let mut earlier = Uses::new();
        let mut reported = BTreeSet::new();
        for branch in &block.branches {
            let mut own = Uses::new();
            self.collect(&branch.items, &mut own);
            for (object, second) in own {
                if let Some(&first) = earlier.get(object)
                    && [first.access, second.access].contains(&Access::Write)
                    && reported.insert(object)
                {
                    self.report(block, object, first, second);
                }
                record(&mut earlier, object, second);
            }
        }
        earlier
    }

    fn report(&mut self, block: &Block<Task>, object: &DataId, first: Use, second: Use) {
        let Some(name) = self.subject.object(object).map(|object| object.label()) else {
            return;
        };
        let (writer, other) = match first.access {
            Access::Write => (first.task, second),
            Access::Read => (second.task, first),
        };
        let message = format!(
            "“{}” {} “{name}” while “{}” writes it in a parallel branch.",
            other.task.label(),
            other.access.verb(),
            writer.label(),
        );
        let unwrap = Edit::Unwrap {
            node: block.split.id.clone(),
        };
        let revoke = Edit::revoke(other.task, object, other.access);
        let stop = format!("Take “{name}” away from “{}”", other.task.label());
        self.findings.push(
            Finding::error("race", &other.task.id, message)
                .also(&writer.id)
                .also(object)
                .hint("The value would depend on which branch is faster.")
                .fix("Run the branches one after another", unwrap)
                .fix(stop, revoke),
        );
    }
}
