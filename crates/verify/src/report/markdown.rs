//! The report as a document.

use unbraid_model::text::to_markdown as escape;

use super::{Consequence, Knowledge, Order, Report, Stake, Subject, TaskOrder};

impl Report {
    /// The report as GitHub-flavoured Markdown, in which users' names are only text.
    pub fn to_markdown(&self) -> String {
        let mut parts = vec![
            format!("# {}", escape(&self.process)),
            "## Who learns what".to_owned(),
        ];
        parts.push(self.knowledge_table());
        if !self.warnings.is_empty() {
            let warnings = self
                .warnings
                .iter()
                .map(|it| format!("- **Early send:** {}", escape(&it.message)));
            parts.push(warnings.collect::<Vec<_>>().join("\n"));
        }
        if !self.deposits.is_empty() {
            let (title, note) = ("## Who can gain or lose money", Self::MONEY_COVERED);
            parts.extend([title.to_owned(), self.money_table(), note.to_owned()]);
        }
        parts.extend(self.stall_section());
        parts.extend(["## Order of tasks".to_owned(), self.order_table()]);
        parts.extend(["## Cost of a case".to_owned(), self.cost_table()]);
        parts.push(match self.cost.opens_on_chain {
            true => {
                "Each loop counts with one round. One more transaction opens the case.".to_owned()
            }
            false => "Each loop counts with one round.".to_owned(),
        });
        parts.extend(["## Not covered".to_owned(), Self::COVERED.to_owned()]);
        let gaps = self.not_covered.iter();
        let gaps: Vec<_> = gaps
            .map(|it| format!("- {}", escape(&it.message)))
            .collect();
        parts.extend((!gaps.is_empty()).then(|| gaps.join("\n")));
        parts.join("\n\n") + "\n"
    }

    fn knowledge_table(&self) -> String {
        if self.subjects.is_empty() {
            return "The process has no data objects and no decisions.".to_owned();
        }
        let names = self.parties.iter().map(|party| escape(&party.name));
        let rows = self.subjects.iter().map(|subject| {
            let cells = subject.learners.iter().map(knowledge);
            [heading(subject)].into_iter().chain(cells).collect()
        });
        table(["".to_owned()].into_iter().chain(names).collect(), rows)
    }

    fn money_table(&self) -> String {
        let participants = self.parties.iter().filter(|party| !party.id.is_chain());
        let names = participants.map(|party| escape(&party.name));
        let rows = self.deposits.iter().map(|deposit| {
            let heading = escape(&format!("{} ({})", deposit.name, self.amount_of(deposit)));
            let cells = deposit.stakes.iter().map(stake);
            [heading].into_iter().chain(cells).collect()
        });
        table(["".to_owned()].into_iter().chain(names).collect(), rows)
    }

    fn stall_section(&self) -> Vec<String> {
        if self.stalls.is_empty() {
            return Vec::new();
        }
        let mut parts = vec!["## Who can stall".to_owned()];
        let warnings = self.stall_warnings.iter();
        let warnings = warnings.map(|it| {
            format!(
                "- **Warning:** {} {}",
                escape(&it.message),
                escape(&it.hint)
            )
        });
        let warnings: Vec<_> = warnings.collect();
        parts.extend((!warnings.is_empty()).then(|| warnings.join("\n")));
        let rows = self.stalls.iter().map(|stall| {
            let consequences = self.consequences(stall);
            let consequences: Vec<_> = consequences.iter().map(consequence).collect();
            let party = self.party_name(&stall.party);
            let cells = [party, &stall.element.name, &stall.withheld].map(escape);
            cells.into_iter().chain([consequences.join(" ")]).collect()
        });
        let head = ["Party", "At", "Withholds", "Then"].map(str::to_owned);
        parts.extend([table(head.into(), rows), Self::STALLS_COVERED.to_owned()]);
        if !self.deadlines.is_empty() {
            let rows = self.deadlines.iter().map(|it| {
                let cells = [&it.frame.name, &it.time, &self.deadline_needs(it)];
                cells.map(|it| escape(it)).into()
            });
            let head = ["Deadline of", "Time", "Expiry"].map(str::to_owned);
            parts.push(table(head.into(), rows));
        }
        parts
    }

    fn order_table(&self) -> String {
        let rows = self.tasks.iter().map(|task| {
            let actor = escape(self.party_name(&task.actor));
            vec![
                escape(&task.name),
                actor,
                task.exec.keyword().to_owned(),
                order(task),
            ]
        });
        table(
            ["Task", "Actor", "Runs", "Order"].map(str::to_owned).into(),
            rows,
        )
    }

    fn cost_table(&self) -> String {
        let cost = self.cost;
        let rows = [
            ("Transactions", cost.transactions),
            ("Messages", cost.messages),
            ("Fetches of digests", cost.fetches),
        ];
        let rows = rows
            .map(|(name, it)| vec![name.to_owned(), it.fewest.to_string(), it.most.to_string()]);
        table(
            ["", "Fewest", "Most"].map(str::to_owned).into(),
            rows.into_iter(),
        )
    }
}

fn heading(subject: &Subject) -> String {
    match subject.storage {
        Some(storage) => format!("{} ({})", escape(&subject.name), storage.keyword()),
        None => format!(
            "{} (decision {})",
            escape(&subject.name),
            escape(&subject.id)
        ),
    }
}

fn knowledge(cell: &Knowledge) -> String {
    match (cell.how, &cell.step) {
        (Some(how), Some(step)) => format!(
            "**{}**: {} *{}*",
            cell.learns.word(),
            how.phrase(),
            escape(&step.name)
        ),
        _ => cell.learns.word().to_owned(),
    }
}

fn stake(cell: &Stake) -> String {
    let steps = cell.steps();
    let steps = steps.map(|(what, step)| format!("{what} *{}*", escape(&step.name)));
    match steps.collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => cell.phrase().to_owned(),
        steps => format!("**{}**: {steps}", cell.phrase()),
    }
}

fn consequence(consequence: &Consequence) -> String {
    let headline = consequence.headline;
    match consequence.details.as_str() {
        "" => format!("**{headline}**"),
        details => format!("**{headline}**: {}", escape(details)),
    }
}

fn order(task: &TaskOrder) -> String {
    let trusted: Vec<_> = task
        .after_off_chain
        .iter()
        .map(|it| format!("*{}*", escape(&it.name)))
        .collect();
    match task.order {
        Order::Partly => format!(
            "{}: the chain cannot see {}",
            task.order.phrase(),
            trusted.join(", ")
        ),
        order => order.phrase().to_owned(),
    }
}

fn table(head: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rule = vec!["---".to_owned(); head.len()];
    let lines = [head, rule].into_iter().chain(rows);
    let lines: Vec<_> = lines
        .map(|cells| format!("| {} |", cells.join(" | ")))
        .collect();
    lines.join("\n")
}
