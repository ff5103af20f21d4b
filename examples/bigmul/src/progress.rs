//! A status line on the terminal for work that lasts.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ntt::Engine;

use crate::threads;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const BAR_COLUMNS: usize = 24;

pub struct Progress {
    /// `None` when standard error is not a terminal.
    line: Option<Arc<Mutex<Line>>>,
}

#[derive(Default)]
struct Line {
    stage: Option<ShownStage>,
    /// When the work began; `None` while hidden.
    start: Option<Instant>,
    last_drawn: Duration,
    /// Columns drawn so far.
    width: usize,
}

struct ShownStage {
    name: &'static str,
    start: Instant,
    /// In the stage's own unit: all of its work, that of the finished steps, and the current one's.
    work: usize,
    finished: usize,
    step: usize,
    fraction_of_step: f64,
}

impl Progress {
    /// Without a thread of its own, the line changes only between stages and when the library reports.
    pub fn new(may_spawn: bool) -> Self {
        let line = io::stderr().is_terminal().then(Arc::default);
        if let Some(line) = line.clone().filter(|_| may_spawn) {
            threads::try_spawn(move || {
                loop {
                    thread::sleep(TICK);
                    lock(&line).draw();
                }
            });
        }
        Self { line }
    }

    /// `engine`, reporting to this line.
    pub fn observe(&self, engine: Engine) -> Engine {
        let Some(line) = self.line.clone() else { return engine };
        engine.with_observer(move |fraction| {
            lock(&line).update(|stage| stage.fraction_of_step = fraction);
            ControlFlow::Continue(())
        })
    }

    pub fn show(&self, name: &'static str, work: usize) {
        let Some(line) = &self.line else { return };
        let (mut line, start) = (lock(line), Instant::now());
        line.stage =
            Some(ShownStage { name, start, work, finished: 0, step: 0, fraction_of_step: 0.0 });
        line.start.get_or_insert(start);
        line.draw();
    }

    pub fn step(&self, work: usize) {
        let Some(line) = &self.line else { return };
        lock(line).update(|stage| {
            stage.finished += stage.step;
            (stage.step, stage.fraction_of_step) = (work, 0.0);
        });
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
    fn update(&mut self, change: impl FnOnce(&mut ShownStage)) {
        self.stage.as_mut().map(change);
        self.draw();
    }

    fn draw(&mut self) {
        let (Some(start), Some(stage)) = (self.start, &self.stage) else { return };
        let elapsed = start.elapsed();
        if elapsed >= DELAY.max(self.last_drawn + TICK) {
            let bar = stage.bar(stage.start.elapsed()).unwrap_or_default();
            let text = format!("bigmul: {} ({:.1} s){bar}", stage.name, elapsed.as_secs_f64());
            (self.width, self.last_drawn) = (self.width.max(text.len()), elapsed);
            let _ = write!(io::stderr(), "\r{text:0$}", self.width);
        }
    }
}

impl ShownStage {
    /// `None` until enough is done to guess the rest from.
    fn bar(&self, elapsed: Duration) -> Option<String> {
        let done = self.finished as f64 + self.step as f64 * self.fraction_of_step;
        let done = Some(done / self.work as f64).filter(|&done| done >= 0.01)?.min(1.0);
        let filled = "#".repeat((done * BAR_COLUMNS as f64) as usize);
        let left = elapsed.as_secs_f64() * (1.0 - done) / done;
        Some(format!(" [{filled:-<BAR_COLUMNS$}] {:.0}%, {:.0} s left", done * 100.0, left.ceil()))
    }
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_shows_the_share_done_and_the_time_left() {
        let bar = |work, finished, step, fraction_of_step| {
            let stage = ShownStage {
                name: "",
                start: Instant::now(),
                work,
                finished,
                step,
                fraction_of_step,
            };
            stage.bar(Duration::from_secs(10))
        };
        assert_eq!(bar(8, 1, 4, 0.25).unwrap(), " [######------------------] 25%, 30 s left");
        assert_eq!((bar(8, 0, 4, 0.0), bar(0, 0, 0, 0.0)), (None, None));
    }
}
