//! A status line on the terminal for work that lasts.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::threads;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// With no thread to tick, a stage of this many digits is announced at once: it may outlast
/// [`DELAY`], and nothing can draw until it ends.
const LONG_STAGE_DIGITS: usize = 100_000_000;

pub struct Progress {
    /// `None` when standard error is not a terminal.
    line: Option<Arc<Mutex<Line>>>,
    ticking: bool,
}

#[derive(Default)]
struct Line {
    stage: &'static str,
    /// When the work began; `None` while hidden.
    start: Option<Instant>,
    /// Columns drawn so far.
    width: usize,
}

impl Progress {
    /// Without a thread of its own, the line changes only when the stage does.
    pub fn new(may_spawn: bool) -> Self {
        let line = io::stderr().is_terminal().then(Arc::default);
        let ticking = may_spawn && line.clone().is_some_and(start_ticking);
        Self { line, ticking }
    }

    pub fn show(&self, stage: &'static str, digits: usize) {
        let Some(line) = &self.line else { return };
        let mut line = lock(line);
        line.stage = stage;
        line.start.get_or_insert_with(Instant::now);
        let at_once = !self.ticking && digits >= LONG_STAGE_DIGITS;
        line.draw_after(if at_once { Duration::ZERO } else { DELAY });
    }

    pub fn hide(&self) {
        let Some(line) = &self.line else { return };
        let mut line = lock(line);
        if line.width > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", line.width);
        }
        *line = Line::default();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}

impl Line {
    fn draw_after(&mut self, delay: Duration) {
        let elapsed = self.start.map(|start| start.elapsed());
        if let Some(elapsed) = elapsed.filter(|&elapsed| elapsed >= delay) {
            let text = format!("bigmul: {} ({:.1} s)", self.stage, elapsed.as_secs_f64());
            self.width = self.width.max(text.len());
            let _ = write!(io::stderr(), "\r{text:0$}", self.width);
        }
    }
}

fn start_ticking(line: Arc<Mutex<Line>>) -> bool {
    threads::try_spawn(move || {
        loop {
            thread::sleep(TICK);
            lock(&line).draw_after(DELAY);
        }
    })
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}
