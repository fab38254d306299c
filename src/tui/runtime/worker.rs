//! Analysis off the drawing thread.
//!
//! Each kind of result has a [`Slot`]. On every pass the state says which key it wants there. A
//! slot runs one job at a time: when the key changes, the running job is cancelled and its result
//! dropped, and the latest wish starts next.

use super::{Wake, memory};
use crate::budget::Budget;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

/// A job is named in the header once it has run for this long.
const NOTICEABLE: Duration = Duration::from_millis(150);

/// A result of any type. Erasing the type keeps threads and channels from being compiled once for
/// each slot.
type Value = Arc<dyn Any + Send + Sync>;
type Work = Box<dyn FnOnce(&Budget) -> Value + Send>;
type Task = Box<dyn FnOnce() + Send>;

/// Sees to it that a task of this name is run, and says whether it will be.
pub type Runner = Box<dyn Fn(&'static str, Task) -> bool>;

/// Runs each task at once, on the calling thread.
pub fn inline() -> Runner {
    Box::new(|_, task| {
        task();
        true
    })
}

/// Lets the interface's thread, and the terminal, go before this one. Only on Linux does a thread
/// have a priority of its own.
fn give_way() {
    #[cfg(target_os = "linux")]
    rustix::process::nice(WORKER_NICENESS).ok();
}

#[cfg(target_os = "linux")]
const WORKER_NICENESS: i32 = 5;

/// Gives each task a thread, which calls `wake` when it is done.
pub fn threads(wake: Wake) -> Runner {
    Box::new(move |name, task| {
        let wake = wake.clone();
        let thread = std::thread::Builder::new()
            .name(name.to_owned())
            .spawn(move || {
                give_way();
                task();
                wake();
            });
        thread.is_ok()
    })
}

/// Names a result, or anything else that later keys depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Id(u64);

struct Job {
    /// What it does, for the header.
    name: &'static str,
    budget: Budget,
    began: Instant,
    /// The last pass that wanted it.
    wanted_in: Cell<u64>,
    /// Whether it was cancelled for want of interest, so that what it returns means nothing.
    is_abandoned: Cell<bool>,
    result: Arc<OnceLock<Value>>,
}

pub struct Workers {
    runner: Runner,
    timeout: Option<Duration>,
    megabytes: Option<usize>,
    jobs: RefCell<Vec<Rc<Job>>>,
    /// The number of the pass. Slots look at it to tell whether their result is still the wanted
    /// one.
    pass: Rc<Cell<u64>>,
    /// Results from before the last "run again" do not count.
    epoch: u64,
    ids: Cell<u64>,
    bin: mpsc::Sender<Box<dyn Send>>,
    memory: mpsc::Sender<memory::Watched>,
}

impl Workers {
    /// Every job gets a budget with these limits.
    pub fn new(runner: Runner, timeout: Option<Duration>, megabytes: Option<usize>) -> Self {
        let (bin, rubbish) = mpsc::channel();
        // If this thread cannot be had, sending fails, and the value is dropped on the spot.
        std::thread::Builder::new()
            .spawn(move || rubbish.into_iter().for_each(drop))
            .ok();
        Workers {
            runner,
            timeout,
            megabytes,
            jobs: RefCell::default(),
            pass: Rc::default(),
            epoch: 0,
            ids: Cell::new(0),
            memory: memory::watcher(),
            bin,
        }
    }

    pub fn fresh_id(&self) -> Id {
        self.ids.set(self.ids.get() + 1);
        self.last_id()
    }

    /// It changes with every result.
    pub fn last_id(&self) -> Id {
        Id(self.ids.get())
    }

    pub fn begin_pass(&self) {
        self.pass.set(self.pass.get() + 1);
        self.jobs
            .borrow_mut()
            .retain(|job| job.result.get().is_none());
    }

    /// Cancels what the pass did not ask for.
    pub fn end_pass(&self) {
        for job in self
            .jobs
            .borrow()
            .iter()
            .filter(|job| job.wanted_in.get() != self.pass.get())
        {
            job.is_abandoned.set(true);
            job.budget.cancel();
        }
    }

    /// Stops the running jobs. What they return stands as their result.
    pub fn cancel_all(&self) {
        for job in self.jobs.borrow().iter() {
            job.budget.cancel();
        }
    }

    pub fn run_again(&mut self) {
        self.epoch += 1;
    }

    pub fn is_busy(&self) -> bool {
        !self.jobs.borrow().is_empty()
    }

    /// Whether a job that began after `moment` is still running, or one that a newer job waits for.
    pub fn is_busy_since(&self, moment: Instant) -> bool {
        self.jobs
            .borrow()
            .iter()
            .any(|job| job.began >= moment || job.is_abandoned.get())
    }

    /// The oldest job that has run long enough to be noticed, and how far it has got.
    pub fn progress(&self) -> Option<String> {
        let jobs = self.jobs.borrow();
        let job = jobs
            .iter()
            .find(|job| !job.is_abandoned.get() && job.began.elapsed() > NOTICEABLE)?;
        Some(match job.budget.percent() {
            Some(percent) => format!("{} {percent}%", job.name),
            None => format!("{} {} s", job.name, job.began.elapsed().as_secs()),
        })
    }

    /// Frees a value on another thread, since freeing a large tree would delay a frame.
    pub fn discard(&self, value: impl Send + 'static) {
        self.bin.send(Box::new(value)).ok();
    }

    /// `None` if the system has no thread to give. The next pass then tries again.
    fn start(&self, name: &'static str, work: Work) -> Option<Rc<Job>> {
        let job = Rc::new(Job {
            name,
            budget: Budget::limited(self.timeout, self.megabytes),
            began: Instant::now(),
            wanted_in: Cell::new(self.pass.get()),
            is_abandoned: Cell::new(false),
            result: Arc::default(),
        });
        let budget = job.budget.clone();
        let result = job.result.clone();
        if !(self.runner)(name, Box::new(move || drop(result.set(work(&budget))))) {
            return None;
        }
        if job.result.get().is_none() {
            self.jobs.borrow_mut().push(job.clone());
            let life: std::sync::Weak<OnceLock<Value>> = Arc::downgrade(&job.result);
            self.memory.send((job.budget.clone(), life)).ok();
        }
        Some(job)
    }
}

/// A result, with an id that later keys can name it by.
pub struct Done<V> {
    pub id: Id,
    value: Arc<V>,
}

impl<V> Clone for Done<V> {
    fn clone(&self) -> Self {
        Done {
            id: self.id,
            value: self.value.clone(),
        }
    }
}

impl<V> PartialEq for Done<V> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<V> Deref for Done<V> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.value
    }
}

/// A key, and the epoch in which it was wanted.
#[derive(PartialEq)]
struct Wish<K> {
    key: K,
    epoch: u64,
}

/// The pass in which a slot's result was last the wanted one.
struct Confirmation {
    pass: u64,
    passes: Rc<Cell<u64>>,
}

pub struct Slot<K, V> {
    done: Option<(Wish<K>, Done<V>)>,
    running: Option<(Wish<K>, Rc<Job>)>,
    confirmed: Option<Confirmation>,
}

impl<K, V> Default for Slot<K, V> {
    fn default() -> Self {
        Slot {
            done: None,
            running: None,
            confirmed: None,
        }
    }
}

impl<K: PartialEq, V: Send + Sync + 'static> Slot<K, V> {
    /// The result for `key` if it is there. Otherwise sees to it that `job` is run.
    pub fn want(
        &mut self,
        workers: &Workers,
        name: &'static str,
        key: K,
        job: impl FnOnce(&Budget) -> V + Send + 'static,
    ) -> Option<Done<V>> {
        let wish = Wish {
            key,
            epoch: workers.epoch,
        };
        self.confirmed = None;
        self.collect(workers);
        let is_done = self.done.as_ref().is_some_and(|(done, _)| *done == wish);
        if !is_done {
            if let Some((running, job)) = &self.running {
                // A job for another key is left unwanted, and the end of the pass cancels it.
                if *running == wish {
                    job.wanted_in.set(workers.pass.get());
                }
                return None;
            }
            let job = workers.start(name, Box::new(move |budget| Arc::new(job(budget))))?;
            self.running = Some((wish, job));
            if !self.collect(workers) {
                return None;
            }
        }
        self.confirmed = Some(Confirmation {
            pass: workers.pass.get(),
            passes: workers.pass.clone(),
        });
        self.latest().cloned()
    }

    /// The result that the last pass wanted, if it was there.
    pub fn current(&self) -> Option<&Done<V>> {
        let confirmed = self.confirmed.as_ref()?;
        if confirmed.pass == confirmed.passes.get() {
            self.latest()
        } else {
            None
        }
    }

    /// The last result, which may be for an earlier key.
    pub fn latest(&self) -> Option<&Done<V>> {
        self.done.as_ref().map(|(_, done)| done)
    }

    /// Takes in the result of the running job if it has one, and says whether that counts.
    fn collect(&mut self, workers: &Workers) -> bool {
        let Some((wish, job)) = self.running.take_if(|(_, job)| job.result.get().is_some()) else {
            return false;
        };
        let result = job.result.get().cloned();
        // Whoever holds a result last has to free it, and that must not be this thread.
        workers
            .jobs
            .borrow_mut()
            .retain(|other| !Rc::ptr_eq(other, &job));
        let is_abandoned = job.is_abandoned.get();
        drop(job);
        match result.and_then(|value| value.downcast::<V>().ok()) {
            Some(value) if !is_abandoned => {
                let old = self.done.replace((
                    wish,
                    Done {
                        id: workers.fresh_id(),
                        value,
                    },
                ));
                workers.discard(old.map(|(_, done)| done));
                true
            }
            unwanted => {
                workers.discard(unwanted);
                false
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Workers whose tasks wait for the test, and a slot whose result is its key and whether it was
    /// cancelled.
    struct Bench {
        workers: Workers,
        tasks: Rc<RefCell<Vec<Task>>>,
        slot: Slot<&'static str, (&'static str, bool)>,
    }

    impl Bench {
        fn new() -> Self {
            let tasks: Rc<RefCell<Vec<Task>>> = Rc::default();
            let queue = tasks.clone();
            let runner: Runner = Box::new(move |_, task| {
                queue.borrow_mut().push(task);
                true
            });
            Bench {
                workers: Workers::new(runner, None, None),
                tasks,
                slot: Slot::default(),
            }
        }

        /// Makes a pass that wants this key or none, and gives the current result.
        fn pass(&mut self, key: Option<&'static str>) -> Option<(&'static str, bool)> {
            self.workers.begin_pass();
            if let Some(key) = key {
                self.slot
                    .want(&self.workers, "testing", key, move |budget| {
                        (key, budget.check().is_err())
                    });
            }
            self.workers.end_pass();
            self.slot.current().map(|done| **done)
        }

        /// Runs the waiting tasks, and says how many there were.
        fn run(&self) -> usize {
            let tasks = self.tasks.take();
            let count = tasks.len();
            tasks.into_iter().for_each(|task| task());
            count
        }

        fn is_cancelled(&self) -> bool {
            self.workers.jobs.borrow()[0].budget.check().is_err()
        }
    }

    #[test]
    fn a_key_is_worked_out_once() {
        let mut bench = Bench::new();
        assert_eq!(bench.pass(Some("a")), None);
        assert_eq!(bench.pass(Some("a")), None);
        assert_eq!(bench.run(), 1);
        assert_eq!(bench.pass(Some("a")), Some(("a", false)));
        assert_eq!(bench.pass(Some("a")), Some(("a", false)));
        assert_eq!(bench.run(), 0);
        assert!(!bench.workers.is_busy());
    }

    #[test]
    fn an_old_result_is_never_current() {
        let mut bench = Bench::new();
        bench.pass(Some("old"));
        bench.run();
        // The old result arrives in the very pass that wants another key.
        assert_eq!(bench.pass(Some("new")), None);
        assert_eq!(bench.slot.latest().unwrap().0, "old");
        bench.run();
        assert_eq!(bench.pass(Some("new")), Some(("new", false)));
        assert_eq!(bench.pass(None), None);
    }

    #[test]
    fn a_new_key_cancels_the_old_job_and_only_the_latest_wish_runs_next() {
        let mut bench = Bench::new();
        bench.pass(Some("first"));
        assert!(!bench.is_cancelled());
        bench.pass(Some("second"));
        assert!(bench.is_cancelled());
        bench.pass(Some("third"));
        assert_eq!(bench.run(), 1);
        assert_eq!(bench.pass(Some("third")), None);
        assert!(bench.slot.latest().is_none());
        assert_eq!(bench.run(), 1);
        assert_eq!(bench.pass(Some("third")), Some(("third", false)));
    }

    #[test]
    fn a_key_that_comes_back_does_not_get_what_its_cancelled_job_returned() {
        let mut bench = Bench::new();
        bench.pass(Some("a"));
        bench.pass(None);
        bench.pass(Some("a"));
        bench.run();
        assert_eq!(bench.pass(Some("a")), None);
        bench.run();
        assert_eq!(bench.pass(Some("a")), Some(("a", false)));
    }

    #[test]
    fn what_the_user_cancels_stands_until_all_is_run_again() {
        let mut bench = Bench::new();
        bench.pass(Some("a"));
        bench.workers.cancel_all();
        bench.run();
        assert_eq!(bench.pass(Some("a")), Some(("a", true)));
        bench.workers.run_again();
        assert_eq!(bench.pass(Some("a")), None);
        bench.run();
        assert_eq!(bench.pass(Some("a")), Some(("a", false)));
    }
}
