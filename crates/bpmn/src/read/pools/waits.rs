//! What each waiting node of a net waits for, and which timers are reminders.

use super::net::{Kind, Look, Net};

/// A way with more nodes than this is not looked along.
const LONGEST_WAY: usize = 200;

pub(super) fn resolve(net: &mut Net<'_>) {
    for node in 0..net.nodes.len() {
        if let Kind::Pick(pick) = &net.nodes[node].kind {
            let awaited = awaited_after(net, node, pick.follows);
            if let Kind::Pick(pick) = &mut net.nodes[node].kind {
                pick.awaited = awaited;
            }
        }
    }
    for node in 0..net.nodes.len() {
        let Some(guard) = net.nodes[node].guard() else {
            continue;
        };
        let awaited: Vec<usize> = match guard.body.map(|it| &net.nodes[it].kind) {
            None => continue,
            Some(Kind::Pick(pick)) => pick.awaited.iter().flatten().copied().collect(),
            Some(_) => {
                let takers = net.mail.iter().map(|it| it.target);
                takers
                    .filter(|it| net.is_within(*it, guard.scope))
                    .collect()
            }
        };
        let events = guard.events.iter();
        let ways: Vec<_> = events
            .map(|it| reminder(net, node, it.node, it.interrupts))
            .collect();
        if let Kind::Guard(guard) = &mut net.nodes[node].kind {
            for (event, way) in guard.events.iter_mut().zip(ways) {
                event.reminder = way.filter(|_| !awaited.is_empty() || !event.interrupts);
            }
            guard.awaited = awaited;
        }
    }
}

/// For each link out of a node, the node that takes a message first: directly, or with `looks_ahead`
/// anywhere before the way sends one, parts or meets another of the links' ways.
pub(super) fn awaited_after(net: &Net<'_>, node: usize, looks_ahead: bool) -> Vec<Option<usize>> {
    let way = |first: usize| {
        let next = |at: &usize| {
            let it = &net.nodes[*at];
            let is_drawn = |link: usize| it.next[link].flow.is_some();
            match &it.kind {
                _ if !it.takes.is_empty() || !it.sends.is_empty() => None,
                Kind::Guard(guard) if guard.host.is_some() => guard.body,
                Kind::Exit(_) => Some(it.next[0].to),
                Kind::Pass | Kind::Work if it.next.len() == 1 && (looks_ahead || !is_drawn(0)) => {
                    Some(it.next[0].to)
                }
                _ => None,
            }
        };
        Vec::from_iter(std::iter::successors(Some(first), next).take(LONGEST_WAY))
    };
    let ways: Vec<Vec<usize>> = net.nodes[node].successors().map(way).collect();
    let takes = |it: &usize| !net.nodes[*it].takes.is_empty();
    let lasts: Vec<Option<usize>> = ways
        .iter()
        .map(|it| it.last().copied().filter(takes))
        .collect();
    let is_shared = |last: &usize| lasts.iter().filter(|it| **it == Some(*last)).count() > 1;
    lasts
        .iter()
        .map(|last| last.filter(|it| !looks_ahead || !is_shared(it)))
        .collect()
}

/// The way of a timer that leads straight back to its guard, or if it does not interrupt, to an end.
fn reminder(net: &Net<'_>, guard: usize, event: usize, interrupts: bool) -> Option<Vec<usize>> {
    net.nodes[event].element.child("timerEventDefinition")?;
    let mut way = vec![event];
    for _ in 0..LONGEST_WAY {
        let at = net.nodes[*way.last()?].next.first()?.to;
        let node = &net.nodes[at];
        let writes =
            node.look != Look::Hidden && node.element.child("dataOutputAssociation").is_some();
        match node.kind {
            _ if at == guard => return interrupts.then_some(way),
            Kind::End => return (!interrupts).then_some(way),
            Kind::Pass | Kind::Work if node.takes.is_empty() && !writes => way.push(at),
            _ => return None,
        }
    }
    None
}
