//! Runs a parser in parallel on the texts that a test is about to ask for.
//!
//! Each question gets a run of its own, and the replies are handed out in the order of the questions. So the test sees
//! what it would see with one job, and a wrong forecast costs only time.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::{Reply, Runner, Slot};
use crate::arguments::Program;
use crate::output::Stop;

/// So many texts are run ahead for each job. That keeps the others busy during one slow run, and wastes little when a
/// failure ends the test.
const LOOKAHEAD_PER_JOB: usize = 4;

struct Order {
    text: Vec<u8>,
    reply: Sender<Result<Reply, Stop>>,
}

struct Pending {
    text: Vec<u8>,
    reply: Receiver<Result<Reply, Stop>>,
}

pub struct Pool {
    runner: Arc<Runner>,
    orders: Sender<Order>,
    forecast: Receiver<Vec<u8>>,
    /// The forecast texts that have been ordered and not yet asked for.
    window: VecDeque<Pending>,
    window_size: usize,
}

impl Pool {
    pub fn new(program: Program, jobs: NonZeroUsize, forecast: Receiver<Vec<u8>>) -> Result<Pool, Stop> {
        let (orders, queue) = mpsc::channel();
        let queue = Arc::new(Mutex::new(queue));
        let pool = Pool {
            runner: Arc::new(Runner::new(program, jobs)?),
            orders,
            forecast,
            window: VecDeque::new(),
            window_size: jobs.get() * LOOKAHEAD_PER_JOB,
        };
        for slot in (0..jobs.get()).map(Slot) {
            let runner = Arc::clone(&pool.runner);
            let queue = Arc::clone(&queue);
            thread::Builder::new()
                .spawn(move || work(&runner, slot, &queue))
                .map_err(|cause| Stop::mistake(format_args!("cannot start {jobs} jobs: {cause}")))?;
        }
        Ok(pool)
    }

    pub fn run(&mut self, text: &[u8]) -> Result<Reply, Stop> {
        while self.window.len() < self.window_size
            && let Ok(next) = self.forecast.recv()
        {
            self.window.push_back(self.order(next));
        }
        // Saved failures and the candidates of shrinking are not forecast. The window stands still during those.
        let is_forecast = self.window.front().is_some_and(|next| next.text == text);
        let prefetched = if is_forecast { self.window.pop_front() } else { None };
        let pending = prefetched.unwrap_or_else(|| self.order(text.to_vec()));
        let reply = pending.reply.recv();
        reply.unwrap_or_else(|_| Err(Stop::mistake("a job ended without a verdict")))
    }

    fn order(&self, text: Vec<u8>) -> Pending {
        let (sender, receiver) = mpsc::channel();
        // If no job is left, the receiver reports it.
        _ = self.orders.send(Order {
            text: text.clone(),
            reply: sender,
        });
        Pending { text, reply: receiver }
    }
}

impl Drop for Pool {
    /// The jobs share the runner, so it would not clean up before the last of their parsers had ended.
    fn drop(&mut self) {
        self.runner.workspace.close();
    }
}

fn work(runner: &Runner, slot: Slot, queue: &Mutex<Receiver<Order>>) {
    loop {
        let next = queue.lock().unwrap_or_else(PoisonError::into_inner).recv();
        let Ok(order) = next else { return };
        _ = order.reply.send(runner.run(slot, &order.text));
    }
}
