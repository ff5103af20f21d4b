//! The timing loop.
//!
//! A shared machine's speed drifts within minutes, so contestants take turns in short rounds. A
//! disturbance only ever adds time, so each one's figure is its best round.

use std::time::{Duration, Instant};

use crate::Contestant;

/// A round that lasts this long has averaged the drift out, and is not repeated.
const LONG_ROUND: Duration = Duration::from_secs(60);

/// How long a race lasts.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// A turn repeats a short job until it has lasted about this long.
    pub turn: Duration,
    /// No new round starts after this long...
    pub budget: Duration,
    /// ...unless there have been fewer rounds than this, which is at least 1.
    pub min_rounds: u32,
}

/// One contestant's turns.
#[derive(Clone, Default)]
pub struct Timing {
    /// The seconds for one call in each turn, in rising order.
    turns: Vec<f64>,
}

impl Timing {
    /// The seconds for one call in the best turn, or infinity before the first.
    pub fn best(&self) -> f64 {
        self.turns.first().copied().unwrap_or(f64::INFINITY)
    }

    /// How much slower the median turn was than the best: 0.02 is 2%. It is `None` with only one turn.
    pub fn spread(&self) -> Option<f64> {
        (self.turns.len() > 1).then(|| self.turns[self.turns.len() / 2] / self.best() - 1.0)
    }

    /// The number of turns.
    pub fn rounds(&self) -> usize {
        self.turns.len()
    }

    fn add(&mut self, seconds: f64) {
        self.turns.insert(self.turns.partition_point(|&turn| turn < seconds), seconds);
    }
}

/// Times each contestant of the `field`. All run in the first round. After that, `takes_turn` is given
/// a contestant's index and everyone's timings so far, and says whether it runs again.
pub fn race(
    field: &mut [Contestant],
    schedule: Schedule,
    takes_turn: impl Fn(usize, &[Timing]) -> bool,
) -> Vec<Timing> {
    let mut timings = vec![Timing::default(); field.len()];
    let start = Instant::now();
    for round in 0.. {
        let has_enough = round >= schedule.min_rounds || round == 1 && start.elapsed() > LONG_ROUND;
        if has_enough && start.elapsed() >= schedule.budget {
            break;
        }
        for (index, contestant) in field.iter_mut().enumerate() {
            if round == 0 || takes_turn(index, &timings) {
                let calls = (schedule.turn.as_secs_f64() / timings[index].best()).clamp(1.0, 1e6);
                let seconds = contestant.time(calls as u32);
                // A call may end within one tick of the clock, which says only that more are needed.
                timings[index].add(if seconds > 0.0 { seconds } else { 1e-6 });
            }
        }
    }
    timings
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    #[test]
    fn contestants_take_turns_and_keep_their_best() {
        let log = RefCell::new(String::new());
        let scripted = |name: &'static str, times: [f64; 3]| {
            let log = &log;
            let time = move |times: &mut std::array::IntoIter<f64, 3>, _| {
                log.borrow_mut().push_str(name);
                times.next().unwrap()
            };
            Contestant::self_timed(name, times.into_iter(), time, |_| ())
        };
        let mut field =
            [scripted("a", [8.0, 4.0, 5.0]), scripted("b", [9.0; 3]), scripted("c", [1.0; 3])];
        let schedule = Schedule { turn: Duration::ZERO, budget: Duration::ZERO, min_rounds: 3 };
        let timings = race(&mut field, schedule, |index, _| index != 1);
        assert_eq!(*log.borrow(), "abcacac");
        let figures = Vec::from_iter(timings.iter().map(|timing| (timing.best(), timing.spread())));
        assert_eq!(figures, [(4.0, Some(0.25)), (9.0, None), (1.0, Some(0.0))]);
    }
}
