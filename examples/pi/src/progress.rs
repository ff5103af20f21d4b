//! A line on the terminal that tells how far the current step has come.

use ntt::Engine;
use std::io::{IsTerminal, Write, stderr};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<Line>>);

#[derive(Default)]
struct Line {
    step: &'static str,
    done: f64,
    shown: String,
}

impl Progress {
    /// Begins a step. If that is one call, the engine that is returned reports it.
    pub fn step(&self, name: &'static str) -> Engine {
        self.update(|line| (line.step, line.done) = (name, 0.0));
        let progress = self.clone();
        Engine::new().with_observer(move |done| {
            progress.update(|line| line.done = done);
            ControlFlow::Continue(())
        })
    }

    /// Another `fraction` of the step is done.
    pub fn advance(&self, fraction: f64) {
        self.update(|line| line.done += fraction);
    }

    pub fn clear(&self) {
        draw("");
    }

    fn update(&self, change: impl FnOnce(&mut Line)) {
        let mut line = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut line);
        let text = format!("{}: {:.0}%", line.step, 100.0 * line.done.min(1.0));
        if text != line.shown {
            draw(&text);
            line.shown = text;
        }
    }
}

fn draw(text: &str) {
    if stderr().is_terminal() {
        // A terminal that has gone is no reason to give up the digits.
        let _ = write!(stderr(), "{text:20}\r");
    }
}
