//! Analysis off the drawing thread.
//!
//! Each kind of result has a [`Slot`]. On every pass the state says which key it wants there. A slot runs one job at a
//! time: when the key changes, the running job is cancelled and its result dropped, and the latest wish starts next.

use crate::budget::Budget;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

pub(super) type Wake = Arc<dyn Fn() + Send + Sync>;

struct Job {
    /// What it does, for the header.
    name: &'static str,
    budget: Budget,
    began: Instant,
    /// The last pass that wanted it.
    wanted: Cell<u64>,
    abandoned: Cell<bool>,
    finished: Arc<AtomicBool>,
}

pub(super) struct Workers {
    /// Without a way to wake the loop, jobs run at once on the calling thread.
    wake: Option<Wake>,
    timeout: Option<Duration>,
    megabytes: Option<usize>,
    jobs: RefCell<Vec<Rc<Job>>>,
    pass: Rc<Cell<u64>>,
    /// Results from before the last "run again" do not count.
    epoch: u64,
    ids: Cell<u64>,
    bin: mpsc::Sender<Box<dyn Send>>,
}

impl Workers {
    pub fn new(wake: Option<Wake>, timeout: Option<Duration>, megabytes: Option<usize>) -> Self {
        let (bin, rubbish) = mpsc::channel();
        if wake.is_some() {
            std::thread::Builder::new().spawn(move || rubbish.into_iter().for_each(drop)).ok();
        }
        Workers {
            bin,
            wake,
            timeout,
            megabytes,
            jobs: RefCell::default(),
            pass: Rc::default(),
            epoch: 0,
            ids: Cell::new(0),
        }
    }

    /// A number that nothing else has. It grows with every result.
    pub fn fresh_id(&self) -> u64 {
        self.ids.set(self.ids.get() + 1);
        self.ids.get()
    }

    pub fn last_id(&self) -> u64 {
        self.ids.get()
    }

    pub fn begin_pass(&self) {
        self.pass.set(self.pass.get() + 1);
        self.jobs.borrow_mut().retain(|job| !job.finished.load(SeqCst));
    }

    /// Cancels what the pass did not ask for.
    pub fn end_pass(&self) {
        for job in self.jobs.borrow().iter().filter(|job| job.wanted.get() != self.pass.get()) {
            job.abandoned.set(true);
            job.budget.cancel();
        }
    }

    /// Stops the running jobs. What they return stands as their result.
    pub fn cancel_all(&self) {
        self.jobs.borrow().iter().for_each(|job| job.budget.cancel());
    }

    pub fn run_again(&mut self) {
        self.epoch += 1;
    }

    pub fn is_busy(&self) -> bool {
        !self.jobs.borrow().is_empty()
    }

    /// Whether a job that began after `moment` is still running, or one that a newer job waits for.
    pub fn is_busy_since(&self, moment: Instant) -> bool {
        self.jobs.borrow().iter().any(|job| job.began >= moment || job.abandoned.get())
    }

    /// The oldest job that has run long enough to be noticed, and how far it has got.
    pub fn progress(&self) -> Option<String> {
        let jobs = self.jobs.borrow();
        let job = jobs.iter().find(|job| !job.abandoned.get() && job.began.elapsed() > Duration::from_millis(150))?;
        let amount = job
            .budget
            .percent()
            .map_or_else(|| format!("{} s", job.began.elapsed().as_secs()), |percent| format!("{percent}%"));
        Some(format!("{} {amount}", job.name))
    }

    /// Frees a value on another thread, since freeing a large tree would delay a frame.
    pub fn discard(&self, value: impl Send + 'static) {
        self.bin.send(Box::new(value)).ok();
    }

    fn budget(&self) -> Budget {
        let budget = self.megabytes.map_or_else(Budget::default, |megabytes| Budget::default().with_memory(megabytes));
        self.timeout.map_or(budget.clone(), |limit| budget.with_timeout(limit))
    }
}

/// A result, with an id that later keys can name it by.
pub(super) struct Done<V> {
    pub id: u64,
    value: Arc<V>,
}

impl<V> Clone for Done<V> {
    fn clone(&self) -> Self {
        Done { id: self.id, value: self.value.clone() }
    }
}

impl<V> Deref for Done<V> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.value
    }
}

/// A key and its epoch.
type Stamped<K> = (K, u64);

pub(super) struct Slot<K, V> {
    done: Option<(Stamped<K>, Done<V>)>,
    running: Option<(Stamped<K>, Rc<Job>, mpsc::Receiver<V>)>,
    /// The pass in which `done` was last the wanted result, and the counter of passes.
    current: Option<(u64, Rc<Cell<u64>>)>,
}

impl<K, V> Default for Slot<K, V> {
    fn default() -> Self {
        Slot { done: None, running: None, current: None }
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
        let key = (key, workers.epoch);
        self.current = None;
        self.collect(workers);
        match &self.running {
            _ if self.done.as_ref().is_some_and(|(done, _)| *done == key) => {}
            Some((running, job, _)) => {
                job.wanted.set(if *running == key { workers.pass.get() } else { 0 });
                return None;
            }
            None if workers.wake.is_none() => self.store(workers, key, job(&workers.budget())),
            None => {
                self.start(workers, name, key, job);
                return None;
            }
        }
        self.current = Some((workers.pass.get(), workers.pass.clone()));
        self.latest().cloned()
    }

    /// The result that the last pass wanted, if it was there.
    pub fn current(&self) -> Option<&Done<V>> {
        self.latest().filter(|_| self.current.as_ref().is_some_and(|(pass, now)| *pass == now.get()))
    }

    /// The last result, which may be for an earlier key.
    pub fn latest(&self) -> Option<&Done<V>> {
        self.done.as_ref().map(|(_, done)| done)
    }

    fn collect(&mut self, workers: &Workers) {
        let Some(value) = self.running.as_ref().and_then(|(_, _, results)| results.try_recv().ok()) else { return };
        if let Some((key, ..)) = self.running.take().filter(|(_, job, _)| !job.abandoned.get()) {
            self.store(workers, key, value);
        }
    }

    fn store(&mut self, workers: &Workers, key: Stamped<K>, value: V) {
        if let Some((_, old)) = self.done.replace((key, Done { id: workers.fresh_id(), value: Arc::new(value) })) {
            workers.discard(old);
        }
    }

    fn start(
        &mut self,
        workers: &Workers,
        name: &'static str,
        key: Stamped<K>,
        work: impl FnOnce(&Budget) -> V + Send + 'static,
    ) {
        let (sender, results) = mpsc::channel();
        let (wanted, abandoned) = (Cell::new(workers.pass.get()), Cell::new(false));
        let job = Rc::new(Job {
            name,
            budget: workers.budget(),
            began: Instant::now(),
            wanted,
            abandoned,
            finished: Arc::default(),
        });
        let (budget, finished, wake) = (job.budget.clone(), job.finished.clone(), workers.wake.clone());
        let thread = std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            sender.send(work(&budget)).ok();
            finished.store(true, SeqCst);
            wake.inspect(|wake| wake());
        });
        // If the system has no thread to give, the next pass tries again.
        if thread.is_ok() {
            workers.jobs.borrow_mut().push(job.clone());
            self.running = Some((key, job, results));
        }
    }
}
