//! Signs of life on standard error, for work that turns out to be long.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::console;

/// Shows a status until it is dropped. Quick work shows nothing. Drop it before printing.
pub(crate) struct Progress {
    statuses: Option<Sender<String>>,
    painter: Option<JoinHandle<()>>,
}

/// A terminal gets one line that is redrawn; a log gets a new line now and then.
#[derive(Clone, Copy)]
struct Style {
    first_after: Duration,
    every: Duration,
    before: &'static str,
    after: &'static str,
}

const TERMINAL: Style = Style {
    first_after: Duration::from_millis(500),
    every: Duration::from_millis(100),
    before: "\r\x1b[K",
    after: "",
};

const LOG: Style = Style {
    first_after: Duration::from_secs(5),
    every: Duration::from_secs(10),
    before: "",
    after: "\n",
};

impl Progress {
    pub(crate) fn start(status: impl Into<String>) -> Self {
        let style = if console::is_interactive() {
            TERMINAL
        } else {
            LOG
        };
        Self::show(status.into(), style, io::stderr())
    }

    /// Says what is being done now. Cheap enough to call a thousand times a second.
    pub(crate) fn set(&self, status: impl Into<String>) {
        if let Some(statuses) = &self.statuses {
            let _ = statuses.send(status.into());
        }
    }

    fn show(mut status: String, style: Style, mut sink: impl Write + Send + 'static) -> Self {
        let (statuses, received) = mpsc::channel();
        let paint = move || {
            let started = Instant::now();
            let mut due = style.first_after;
            loop {
                match received.recv_timeout(due.saturating_sub(started.elapsed())) {
                    Ok(newer) => status = newer,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                let elapsed = started.elapsed();
                if elapsed >= due {
                    let seconds = elapsed.as_secs_f32();
                    let _ = write!(
                        sink,
                        "{}{status}… {seconds:.1} s{}",
                        style.before, style.after
                    );
                    due = elapsed + style.every;
                }
            }
            if due > style.first_after {
                let _ = write!(sink, "{}", style.before);
            }
        };
        Self {
            statuses: Some(statuses),
            // Without a thread to spare, the work goes on in silence.
            painter: thread::Builder::new().spawn(paint).ok(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.statuses = None;
        if let Some(painter) = self.painter.take() {
            let _ = painter.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Read, read_to_string};

    use super::*;

    #[test]
    fn quick_work_shows_nothing() {
        let (reader, writer) = io::pipe().unwrap();
        let patient = Style {
            first_after: Duration::from_secs(3600),
            ..TERMINAL
        };
        drop(Progress::show("Reading".into(), patient, writer));
        assert_eq!(read_to_string(reader).unwrap(), "");
    }

    #[test]
    fn long_work_shows_its_latest_status_and_then_wipes_it() {
        let (reader, writer) = io::pipe().unwrap();
        let eager = Style {
            first_after: Duration::ZERO,
            after: "\n",
            ..TERMINAL
        };
        let progress = Progress::show("Reading".into(), eager, writer);
        progress.set("Writing");
        let mut reader = BufReader::new(reader);
        let mut lines = reader.by_ref().lines().take(100);
        assert!(lines.any(|line| line.unwrap().contains("Writing…")));
        drop(progress);
        assert!(read_to_string(reader).unwrap().ends_with(TERMINAL.before));
    }
}
