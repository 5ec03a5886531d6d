//! Which of a file's processes to open, and what becomes of the others.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{Stage, ub};

use super::context::Context;
use super::drawing::obstacles::among_nodes;
use super::vocabulary::{is_flow_node, is_sub_process, is_task, label, name_of, quote};
use super::xml::Element;
use super::{NoteKind, Problem, ProcessChoice, ReadError};

/// A process or choreography, and the pool that shows it.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'d> {
    pub(super) element: Element<'d>,
    pub(super) pool: Option<Element<'d>>,
    tasks: usize,
}

/// A message flow, and the process at either end unless that is a black box.
struct Message<'d> {
    flow: Element<'d>,
    ends: [Option<Element<'d>>; 2],
    processes: [Option<usize>; 2],
}

pub(super) fn process<'d>(
    cx: &mut Context<'d>,
    wanted: Option<&str>,
) -> Result<Candidate<'d>, ReadError> {
    refuse_generated(cx.root)?;
    let candidates = candidates(cx);
    if candidates.is_empty() {
        let problem = Problem::new(
            "no-process",
            "The file holds no process with anything in it.",
        );
        return Err(problem.spanning(cx.root.span()).into());
    }
    let messages = messages(cx, &candidates);
    let chosen = choose(cx, &candidates, &messages, wanted)?;
    for message in &messages {
        report_message(cx, message, chosen, &candidates);
    }
    let others = candidates
        .iter()
        .enumerate()
        .filter(|(at, _)| *at != chosen);
    for (_, other) in others {
        let sentence = "The file's other processes were not opened";
        cx.notes
            .tally(NoteKind::LeftOut, "other-process", sentence, other.label());
    }
    report_idle(cx, &candidates);
    Ok(candidates[chosen])
}

/// Reports the processes that have no tasks, and no pool by which they are reported.
fn report_idle<'d>(cx: &mut Context<'d>, candidates: &[Candidate<'d>]) {
    let shown = pools(cx.root).filter_map(|it| cx.references.follow(it, "processRef"));
    let known = shown.chain(candidates.iter().map(|it| it.element));
    let known: FxHashSet<u32> = known.map(Element::key).collect();
    for process in processes(cx.root).filter(|it| !known.contains(&it.key())) {
        if process.children().any(|it| it.tag() != "laneSet") {
            let sentence = "Processes without tasks were left out";
            cx.notes
                .tally(NoteKind::LeftOut, "other-process", sentence, label(process));
        }
    }
}

fn processes(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.children()
        .filter(|it| matches!(it.tag(), "process" | "choreography"))
}

fn refuse_generated(root: Element<'_>) -> Result<(), Problem> {
    let Some(stage) = root
        .ub(ub::STAGE)
        .filter(|it| *it != Stage::Global.keyword())
    else {
        return Ok(());
    };
    let message = format!(
        "The file is a generated model ({}), not a global one.",
        quote(stage)
    );
    Err(Problem::new("not-global", message)
        .hint("Open the global model that it was generated from.")
        .spanning(root.span()))
}

/// The pools of all collaborations.
pub(super) fn pools(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.all("collaboration")
        .flat_map(|it| it.all("participant"))
}

/// Those with tasks; failing that, those that have been begun.
fn candidates<'d>(cx: &Context<'d>) -> Vec<Candidate<'d>> {
    let mut pool_of = FxHashMap::default();
    for pool in pools(cx.root) {
        if let Some(process) = cx.references.follow(pool, "processRef") {
            pool_of.entry(process.key()).or_insert(pool);
        }
    }
    let is_work = |it: &Element| {
        let tag = it.tag();
        let is_collapsed = || !it.children().any(|child| is_task(child.tag()));
        is_task(tag) || tag.starts_with("intermediate") || is_sub_process(tag) && is_collapsed()
    };
    let mut found: Vec<Candidate> = processes(cx.root)
        .filter(|it| it.children().any(|child| is_flow_node(child.tag())))
        .map(|element| Candidate {
            element,
            pool: pool_of.get(&element.key()).copied(),
            tasks: element.descendants().filter(is_work).count(),
        })
        .collect();
    if found.iter().any(|it| it.tasks > 0) {
        found.retain(|it| it.tasks > 0);
    }
    found
}

fn messages<'d>(cx: &Context<'d>, candidates: &[Candidate<'d>]) -> Vec<Message<'d>> {
    let positions: FxHashMap<u32, usize> = candidates
        .iter()
        .map(|it| it.element.key())
        .zip(0..)
        .collect();
    let process_at = |end: Element<'d>| {
        let process = match end.tag() {
            "participant" => cx.references.follow(end, "processRef")?,
            _ => end.top(),
        };
        positions.get(&process.key()).copied()
    };
    let flows = cx
        .root
        .all("collaboration")
        .flat_map(|it| it.all("messageFlow"));
    let message = |flow| {
        let ends = ["sourceRef", "targetRef"].map(|end| cx.references.follow(flow, end));
        Message {
            flow,
            ends,
            processes: ends.map(|end| end.and_then(process_at)),
        }
    };
    flows.map(message).collect()
}

fn choose<'d>(
    cx: &Context<'d>,
    candidates: &[Candidate<'d>],
    messages: &[Message<'d>],
    wanted: Option<&str>,
) -> Result<usize, ReadError> {
    let offer = |problem: Problem| ReadError {
        problems: vec![problem],
        processes: candidates.iter().map(Candidate::choice).collect(),
    };
    if let Some(wanted) = wanted {
        return find(candidates, wanted.trim()).map_err(offer);
    }
    let calls = cx.root.descendants().filter_map(|it| {
        let attribute = match it.tag() {
            "callActivity" => "calledElement",
            "callChoreography" => "calledChoreographyRef",
            _ => return None,
        };
        cx.references
            .follow(it, attribute)
            .filter(|called| *called != it.top())
    });
    let called: FxHashSet<u32> = calls.map(Element::key).collect();
    let uncalled = |at: &usize| !called.contains(&candidates[*at].element.key());
    let main: Vec<usize> = (0..candidates.len()).filter(uncalled).collect();
    if let [only] = main[..] {
        return Ok(only);
    }
    let talking: FxHashSet<usize> = messages
        .iter()
        .filter_map(Message::between)
        .flatten()
        .collect();
    if !talking.is_empty() && main.iter().all(|at| talking.contains(at)) {
        let problems = messages.iter().filter_map(|it| it.obstacle(candidates));
        let others = candidates.iter().flat_map(|it| among_nodes(cx, it.element));
        return Err(problems.chain(others).collect::<Vec<_>>().into());
    }
    let message = format!("The file holds {} processes.", candidates.len());
    Err(offer(
        Problem::new("several-processes", message).hint("Choose the one to open."),
    ))
}

fn find(candidates: &[Candidate<'_>], wanted: &str) -> Result<usize, Problem> {
    let matching = |is_match: &dyn Fn(Element) -> bool| -> Vec<usize> {
        let fits = |it: &Candidate| is_match(it.element) || it.pool.is_some_and(is_match);
        (0..candidates.len())
            .filter(|at| fits(&candidates[*at]))
            .collect()
    };
    let by_id = matching(&|it| it.id() == Some(wanted));
    let by_line = (0..candidates.len()).filter(|at| candidates[*at].id() == wanted);
    if let Some(first) = by_id.into_iter().chain(by_line).next() {
        return Ok(first);
    }
    let lower = wanted.to_lowercase();
    let count = match matching(&|it| name_of(it).to_lowercase() == lower)[..] {
        [only] => return Ok(only),
        [] => "no process",
        _ => "several processes",
    };
    let message = format!("The file has {count} called {}.", quote(wanted));
    Err(Problem::new("unknown-process", message))
}

fn report_message<'d>(
    cx: &mut Context<'d>,
    message: &Message<'d>,
    chosen: usize,
    all: &[Candidate<'d>],
) {
    // A choreography's tasks may send the messages of a collaboration beside it.
    let is_stray = message.processes == [None, None] && all[chosen].element.tag() == "process";
    if !message.processes.contains(&Some(chosen)) && !is_stray {
        return;
    }
    match message.obstacle(all) {
        Some(problem) => cx.problems.push(problem),
        None => {
            let sentence = match message.processes {
                [Some(_), Some(_)] => "Message flows within the process were left out",
                _ => "Message flows to and from pools without a process were left out",
            };
            cx.notes
                .tally(NoteKind::LeftOut, "message-flow", sentence, message.route());
        }
    }
}

impl Message<'_> {
    /// The two processes that it connects, if it does.
    fn between(&self) -> Option<[usize; 2]> {
        let [from, to] = [self.processes[0]?, self.processes[1]?];
        (from != to).then_some([from, to])
    }

    fn route(&self) -> String {
        let [from, to] = self.ends.map(|end| end.map_or("nowhere".to_owned(), label));
        match name_of(self.flow).as_str() {
            "" => format!("from {from} to {to}"),
            name => format!("{} from {from} to {to}", quote(name)),
        }
    }

    fn obstacle(&self, candidates: &[Candidate<'_>]) -> Option<Problem> {
        let [from, to] = self.between()?.map(|at| candidates[at].label());
        let route = self.route();
        let message = format!("The message flow {route} connects two pools, {from} and {to}.");
        let hint = "Open the whole collaboration, without choosing a process. A process that is only \
                    called can have no message flows.";
        Some(
            Problem::new("pools-exchange-messages", message)
                .hint(hint)
                .at(self.flow),
        )
    }
}

impl<'d> Candidate<'d> {
    /// The process if it has a name, and otherwise its pool.
    pub(super) fn namesake(&self) -> Element<'d> {
        let is_named = |it: &Element| !name_of(*it).is_empty();
        let mut both = std::iter::once(self.element).chain(self.pool);
        both.find(is_named).unwrap_or(self.element)
    }

    /// As the diagram shows it: by the pool's name before the process's.
    fn shown(&self) -> Element<'d> {
        let pool = self
            .pool
            .filter(|it| it.get("name").is_some_and(|it| !it.trim().is_empty()));
        pool.unwrap_or(self.element)
    }

    fn label(&self) -> String {
        label(self.shown())
    }

    fn id(&self) -> String {
        let stand_in = || format!("process-{}", self.element.key());
        self.element.id().map_or_else(stand_in, str::to_owned)
    }

    fn choice(&self) -> ProcessChoice {
        ProcessChoice {
            id: self.id(),
            name: name_of(self.shown()),
            tasks: self.tasks,
        }
    }
}
