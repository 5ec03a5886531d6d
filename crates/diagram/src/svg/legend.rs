//! What each sign of the notation means.

use unbraid_model::TaskKind;

use super::icons::{badge, icon, picture};
use super::lines::message;
use super::shapes::{shape, sheet};
use crate::text::SMALL;
use crate::{Badge, Icon, Label, Party, Point, Rect, Shape, ShapeKind, notation};

/// One line of the legend.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LegendEntry {
    /// What the sign is called.
    pub name: &'static str,
    /// A sentence or two.
    pub meaning: &'static str,
    /// An `<svg>` of at most 80 by 56 pixels. It needs the page's style sheet and definitions.
    pub svg: String,
}

/// The legend: what users draw, then the badges, then what the rules add.
#[rustfmt::skip]
pub fn legend() -> Vec<LegendEntry> {
    let entry = |svg, name, meaning| LegendEntry { name, meaning, svg };
    let drawn = |kind| sample_picture(&sample(kind));
    vec![
        entry(drawn(ShapeKind::Task), "Task", "Work done by the actor in square brackets. Each actor has one colour."),
        entry(rule_task(), "Rule task", "Makes the decision named in its corner, for the block after it or the loop around it."),
        entry(drawn(ShapeKind::ExclusiveSplit), "Exclusive block", "One branch runs, chosen by the decision before it."),
        entry(drawn(ShapeKind::ParallelSplit), "Parallel block", "All branches run, and the join waits for all of them."),
        entry(drawn(ShapeKind::SubProcess), "Sub-process", "A part of the process in a box of its own."),
        entry(drawn(ShapeKind::Loop), "Loop", "Runs once, and again for as long as the decision beside its marker is true."),
        entry(event(ShapeKind::Wait, Icon::Timer), "Wait", "Its actor waits for a duration, until a date, or for one of the events below."),
        entry(drawn(ShapeKind::FirstEvent), "First event", "Its actor waits for all the events after it. The first to happen picks its branch."),
        entry(deadline(), "Deadline", "An event on the border of work cuts it short. The actor below it, the arbiter, says what came first."),
        entry(event(ShapeKind::ReminderStart, Icon::Timer), "Reminder", "Starts the work in its dotted box now and then, while the sub-process around that lasts."),
        entry(event(ShapeKind::Catch, Icon::Message), "Message event", "Happens when a message arrives from outside the model."),
        entry(event(ShapeKind::Catch, Icon::Signal), "Signal event", "Happens when a signal is broadcast in its actor's engine."),
        entry(event(ShapeKind::Catch, Icon::Condition), "Conditional event", "Happens when its condition comes true."),
        entry(event(ShapeKind::Boundary, Icon::Error), "Error event", "Happens when one of the arbiter's own tasks fails."),
        entry(drawn(ShapeKind::Start), "Start event", "Where a process or a sub-process begins."),
        entry(drawn(ShapeKind::End), "End event", "Where it ends."),
        entry(data_object(), "Data object", "Drawn below each task that uses it. An arrow to the task reads it; an arrow from the task writes it."),
        entry(drawn(ShapeKind::Folded), "Folded", "A block or sub-process whose content is hidden. Its plus unfolds it."),
        entry(badge(Badge::Solid), "On-chain", "The task runs in the contract, or the data is stored there for all to see."),
        entry(badge(Badge::Dashed), "Tracked, or digest", "The chain records that the task starts and ends, or holds only a hash of the data."),
        entry(paying_task(), "Payment", "The task pays a deposit into the contract, or pays it out to a participant."),
        entry(drawn(ShapeKind::Communication), "Communication", "The actor in the upper band tells the actor in the lower, shaded band."),
        entry(drawn(ShapeKind::Generated), "Generated step", "A smaller, unfilled task that a rule added. Its icon tells what it does."),
        entry(drawn(ShapeKind::MessageStart), "Message start", "A local model begins when this message arrives, or this happens on the chain."),
        entry(event(ShapeKind::Cancel, Icon::Message), "Cancelled", "On the border of work in a local model: ends it once the arbiter has said that it was cut short."),
        entry(message_flow(), "Message flow", "Between pools: a message, a transaction for the chain, or something that a participant learns from the chain."),
        entry(icon(Icon::Task(TaskKind::Send)), "Send", "Sends a message to another participant."),
        entry(icon(Icon::Task(TaskKind::Receive)), "Receive", "Waits for a message from another participant."),
        entry(icon(Icon::Sign), "Sign", "Signs and sends the transaction that triggers an on-chain task."),
        entry(icon(Icon::Start), "Start", "Records on the chain that a tracked task starts."),
        entry(icon(Icon::End), "End", "Records on the chain that a tracked task has ended."),
        entry(icon(Icon::Oracle), "Oracle", "Tells the chain how far a participant is, or what it decided."),
        entry(icon(Icon::ReverseOracle), "Reverse oracle", "Waits for the chain, or reads from it."),
        entry(icon(Icon::DataHelper), "Data helper", "Fetches the value of a digest from whoever wrote it last."),
    ]
}

/// A small shape in the first colour, with no text but its actors.
fn sample(kind: ShapeKind) -> Shape {
    let party = |name: &str, colour| Party {
        id: name.into(),
        name: name.into(),
        colour,
    };
    let mut sample = Shape::new("sample".into(), kind);
    sample.actor = Some(party("A", 0));
    sample.bounds = match kind {
        kind if kind.is_event() => Rect::new(0, 0, 30, 30),
        kind if kind.is_gateway() => Rect::new(0, 0, 44, 44),
        ShapeKind::Generated => Rect::new(0, 0, 52, 36),
        _ => Rect::new(0, 0, 72, 48),
    };
    match kind {
        ShapeKind::Task => sample.actor_label = text("[Actor]", 36, 17),
        ShapeKind::MessageStart => sample.icon = Some(Icon::Task(TaskKind::Receive)),
        ShapeKind::Generated => sample.icon = Some(Icon::Sign),
        ShapeKind::Communication => {
            sample.receiver = Some(party("B", 1));
            sample.actor_label = text("[Sender]", 36, notation::BAND_PADDING);
            sample.receiver_label = text(
                "[Receiver]",
                36,
                48 - notation::BAND_PADDING - SMALL.line_height,
            );
        }
        _ => {}
    }
    sample
}

fn text(text: &str, x: i32, y: i32) -> Option<Label> {
    let mut label = Label::new(text, SMALL, 72)?;
    label.hang_from(x, y);
    Some(label)
}

fn event(kind: ShapeKind, icon: Icon) -> String {
    let mut event = sample(kind);
    event.icon = Some(icon);
    sample_picture(&event)
}

fn deadline() -> String {
    let (mut task, mut timer) = (sample(ShapeKind::Task), sample(ShapeKind::Boundary));
    (task.bounds.height, task.actor_label) = (36, None);
    timer.icon = Some(Icon::Timer);
    let whole = Rect::new(0, 0, task.bounds.width, 51).grown(2);
    picture(whole, &|out| {
        let (task, timer) = (shape(&task), shape(&timer));
        write!(out, r#"{task}<g transform="translate(34 21)">{timer}</g>"#)
    })
}

fn rule_task() -> String {
    let mut task = sample(ShapeKind::Task);
    task.icon = Some(Icon::Task(TaskKind::BusinessRule));
    task.actor_label = text("[Actor]", 36, 28);
    task.decision = text("ok", 0, 0);
    if let Some(decision) = &mut task.decision {
        notation::put_in_corner(decision, task.bounds.width);
    }
    sample_picture(&task)
}

fn paying_task() -> String {
    let mut task = sample(ShapeKind::Task);
    task.actor_label = None;
    task.payment = text("pays in", 36, 27);
    sample_picture(&task)
}

fn message_flow() -> String {
    let line = [Point::new(4, 6), Point::new(60, 6)];
    picture(Rect::new(0, 0, 62, 12), &|out| message(out, &line))
}

fn data_object() -> String {
    let bounds = Rect::new(0, 0, 28, 38);
    picture(bounds.grown(2), &|out| sheet(out, bounds))
}

fn sample_picture(sample: &Shape) -> String {
    picture(sample.bounds.grown(2), &|out| {
        write!(out, "{}", shape(sample))
    })
}
