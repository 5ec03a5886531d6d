//! Carries out moves, and records what each step depends on.

use std::collections::{BTreeMap, BTreeSet};

use super::halt::{Halt, Passed, Race};
use super::net::{Guard, Kind, Link, Net};
use super::state::{Cause, Place, State, Step, unite};

/// What a play has found out, over all its runs.
#[derive(Default)]
pub(super) struct Facts {
    /// The direct causes of each step.
    pub(super) needs: BTreeMap<Step, BTreeSet<Cause>>,
    /// The direct causes of each message.
    pub(super) origins: BTreeMap<usize, BTreeSet<Step>>,
    /// The nodes that a token has left.
    pub(super) left: BTreeSet<usize>,
    /// The picks, with the links that they have taken.
    pub(super) picked: BTreeSet<(usize, usize)>,
    /// By each end that stops other tokens: its own last steps, and theirs.
    pub(super) stops: BTreeMap<usize, [BTreeSet<Step>; 2]>,
}

/// A state that is being changed.
pub(super) struct Turn<'a, 'd> {
    pub(super) net: &'a Net<'d>,
    pub(super) facts: &'a mut Facts,
    pub(super) state: State,
    pub(super) passed: Vec<Passed<'d>>,
}

type Done<'d> = Result<(), Halt<'d>>;

impl<'d> Turn<'_, 'd> {
    pub(super) fn hidden(&mut self, place: Place, link: Option<usize>) -> Done<'d> {
        let net = self.net;
        let Some(mut at) = place.node() else {
            return Ok(());
        };
        let mut causes = self.state.take(place).unwrap_or_default();
        match net.nodes[at].kind {
            Kind::Gate => {
                at = net.nodes[at].next[0].to;
                self.join(at, &mut causes);
            }
            Kind::Leave(scope) => {
                _ = unite(
                    &mut causes,
                    &self.state.take(Place::Ended(scope)).unwrap_or_default(),
                )
            }
            Kind::Stop { scope, leave } => self.stop(at, scope, leave, &causes)?,
            _ => self.take_mail(at, &mut causes),
        }
        let node = &net.nodes[at];
        if node.element.tag().ends_with("Gateway") {
            unite(&mut causes, &[Cause::Gateway(at)]);
        }
        self.facts.picked.extend(link.map(|it| (at, it)));
        self.send(at, &causes);
        match link {
            Some(link) => self.go(at, &node.next[link..=link], causes),
            None => self.go(at, &node.next, causes),
        }
        Ok(())
    }

    pub(super) fn shown(&mut self, step: Step, way: usize) -> Done<'d> {
        let (net, at) = (self.net, step.node());
        let node = &net.nodes[at];
        let place = if step == Step::Finish(at) {
            Place::Asked(at)
        } else {
            Place::At(at)
        };
        if let Some(guard) = node.guard() {
            return self.guarded(step, guard, way);
        }
        let mut causes = self.state.take(place).unwrap_or_default();
        if step != Step::Ask(at) {
            self.take_mail(at, &mut causes);
        }
        let causes = self.record(step, causes)?;
        if step != Step::Finish(at) {
            self.send(at, &causes);
        }
        match (step, &node.kind) {
            (Step::Ask(_), _) => self.state.put(Place::Asked(at), causes),
            (_, Kind::Choice(ways)) => self.go(
                at,
                &Vec::from_iter(ways[way].iter().map(|it| node.next[*it])),
                causes,
            ),
            (Step::Which(_), _) => {
                self.facts.picked.insert((at, way));
                self.go(at, &node.next[way..=way], causes);
            }
            _ => self.go(at, &node.next, causes),
        }
        Ok(())
    }

    fn guarded(&mut self, step: Step, guard: &Guard, way: usize) -> Done<'d> {
        let (net, at) = (self.net, step.node());
        let mut next = way
            .checked_sub(1)
            .map(|it| guard.events[it].node)
            .or(guard.body);
        let mut causes = self.state.take(Place::At(at)).unwrap_or_default();
        // With a pick in the body, the messages decide whether the task is done at all.
        let host = guard
            .host
            .filter(|it| step == Step::Confirm(at) && guard.body == Some(*it));
        match (step, host) {
            (Step::Open(_), _) => self.state.windows.push(at),
            (Step::Close(_), _) => {
                self.state.windows.pop();
                for token in self.state.clear(net, guard.scope) {
                    unite(&mut causes, &token.causes);
                    next = token.place.node().filter(|_| way == 0).or(next);
                }
                causes.retain(|it| *it != Cause::Within(at));
                for token in &mut self.state.tokens {
                    let was_within = token
                        .causes
                        .extract_if(.., |it| *it == Cause::Within(at))
                        .count()
                        > 0;
                    if was_within && way > 0 {
                        unite(&mut token.causes, &[Cause::Stopped(at)]);
                    }
                }
            }
            (_, Some(host)) if way == 0 && !net.nodes[host].is_hidden() => {
                self.take_mail(host, &mut causes)
            }
            _ => {}
        }
        let causes = self.record(step, causes)?;
        self.leave(at);
        match host {
            Some(host) if way > 0 => self.send(host, &causes),
            Some(host) if !net.nodes[host].is_hidden() => {
                self.send(host, &causes);
                self.go(host, &net.nodes[host].next, causes);
                return Ok(());
            }
            _ => {}
        }
        next.inspect(|it| self.state.put(Place::At(*it), causes));
        Ok(())
    }

    /// Notes what a step depends on, and returns the causes of the tokens that it makes.
    fn record(&mut self, step: Step, causes: Vec<Cause>) -> Result<Vec<Cause>, Halt<'d>> {
        if let Some(Cause::Stopped(guard)) =
            causes.iter().find(|it| matches!(it, Cause::Stopped(_)))
        {
            return Err(Halt::NoWindow(*guard));
        }
        self.facts.needs.entry(step).or_default().extend(causes);
        let mut after = vec![Cause::Step(step)];
        unite(
            &mut after,
            &Vec::from_iter(self.state.windows.iter().map(|it| Cause::Within(*it))),
        );
        Ok(after)
    }

    fn take_mail(&mut self, at: usize, causes: &mut Vec<Cause>) {
        let node = &self.net.nodes[at];
        let waiting = self.state.mail().find(|it| node.takes.contains(it));
        let taken = match node.kind {
            Kind::Work => &node.takes[..],
            _ => waiting.as_slice(),
        };
        for &message in taken {
            unite(
                causes,
                &self.state.take(Place::Mail(message)).unwrap_or_default(),
            );
            unite(causes, &[Cause::Mail(message)]);
        }
    }

    fn send(&mut self, at: usize, causes: &[Cause]) {
        self.leave(at);
        for &message in &self.net.nodes[at].sends {
            let travels = |it: &Cause| !matches!(it, Cause::Mail(_));
            self.state.put(
                Place::Mail(message),
                causes.iter().copied().filter(travels).collect(),
            );
            (self.facts.origins.entry(message).or_default())
                .extend(causes.iter().filter_map(Cause::step));
            self.passed.push(Passed::Mail(message));
        }
    }

    fn leave(&mut self, at: usize) {
        self.facts.left.insert(at);
        self.passed.push(Passed::Node(at));
    }

    fn go(&mut self, at: usize, links: &[Link<'d>], causes: Vec<Cause>) {
        self.leave(at);
        for link in links {
            self.passed.extend(link.flow.map(Passed::Flow));
            self.state.put(Place::At(link.to), causes.clone());
        }
        let scope = match self.net.nodes[at].kind {
            Kind::Stop { scope, .. } => scope,
            _ => self.net.nodes[at].scope,
        };
        if links.is_empty() && self.net.scopes[scope].remembers {
            let mut all = self.state.take(Place::Ended(scope)).unwrap_or_default();
            unite(&mut all, &causes);
            self.state.put(Place::Ended(scope), all);
        }
    }

    fn join(&mut self, at: usize, causes: &mut Vec<Cause>) {
        let node = &self.net.nodes[at];
        let Kind::Join {
            gates,
            is_inclusive,
        } = &node.kind
        else {
            return;
        };
        for gate in gates {
            unite(
                causes,
                &self.state.take(Place::At(*gate)).unwrap_or_default(),
            );
        }
        // It has waited for those that might have come.
        if let Some(ended) = self
            .state
            .find(Place::Ended(node.scope))
            .filter(|_| *is_inclusive)
        {
            unite(causes, &ended.causes);
        }
    }

    fn stop(
        &mut self,
        at: usize,
        scope: usize,
        leave: Option<usize>,
        causes: &[Cause],
    ) -> Done<'d> {
        let [own, others] = self.facts.stops.entry(at).or_default();
        own.extend(causes.iter().filter_map(Cause::step));
        for token in self.state.clear(self.net, scope) {
            if token
                .place
                .node()
                .is_some_and(|it| self.net.nodes[it].guard().is_some())
            {
                return Err(Race::Termination(at).into());
            }
            others.extend(token.causes.iter().filter_map(Cause::step));
        }
        if self
            .state
            .windows
            .iter()
            .any(|it| self.net.is_within(*it, scope))
        {
            return Err(Race::Termination(at).into());
        }
        leave.and_then(|it| self.state.take(Place::At(it)));
        Ok(())
    }
}
