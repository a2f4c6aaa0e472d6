//! Jobs on threads. Each worker takes one job at a time; a long job spreads over all threads.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender, TryRecvError};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::Poll;
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use zeta::{Deadline, Estimate, Options};

use crate::{Job, Jobs, Record, Result, machine, sharing};

/// How many jobs for each thread may be started and not yet given out. This bounds the memory.
const WINDOW: usize = 1024;
/// After a record, the reader sleeps for this long before it asks to be woken by the next. Waking a thread costs more
/// than a quick job does, and so quick records are gathered.
const NAP: Duration = Duration::from_millis(2);
/// A job that is estimated to take longer may use every thread, so that the last ones leave no core idle.
const LONG_SECONDS: f64 = 0.5;

/// The records of jobs that run in the background, in the order of the jobs. Dropping it cancels the work.
pub struct Records {
    finished: Receiver<(u64, Result<Record>)>,
    /// Holds a token for each job that is started and not yet given out.
    window: Receiver<()>,
    /// Finished jobs whose turn has not come, by number.
    early: BTreeMap<u64, Result<Record>>,
    /// The numbers of those that were given out ahead of it.
    given: BTreeSet<u64>,
    turn: u64,
    patience: Option<Duration>,
    /// When a record last came in its turn.
    last_in_turn: Instant,
    /// Whether a record has come since the last nap.
    is_brisk: bool,
    cancelled: Arc<AtomicBool>,
}

/// What the workers share.
struct Workers {
    jobs: Mutex<Box<dyn Iterator<Item = (u64, Result<Job>)> + Send>>,
    window: SyncSender<()>,
    options: Options,
    threads: usize,
    /// For long jobs. `None` if the system refused it.
    pool: OnceLock<Option<ThreadPool>>,
    /// The number of jobs that are running under a timeout.
    timed: AtomicUsize,
    /// With a signal that a job has ended.
    memory: (Mutex<Memory>, Condvar),
}

#[derive(Default)]
struct Memory {
    /// The estimated bytes of the running jobs.
    used: u64,
    /// The jobs that wait for room. A signal is a system call, so none is given for nobody.
    waiting: usize,
}

impl Records {
    /// Starts the jobs on this many threads, by default one for each core.
    ///
    /// With some `patience`, finished records overtake a job that holds them up for longer than that.
    pub fn start(jobs: Jobs, options: &Options, threads: Option<usize>, patience: Option<Duration>) -> Result<Self> {
        let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get)).max(1);
        let ((finish, finished), (enter, window)) = (mpsc::channel(), mpsc::sync_channel(WINDOW * threads));
        let cancelled = Arc::new(AtomicBool::new(false));
        let (mut options, flag) = (options.clone(), cancelled.clone());
        options.progress = Some(Arc::new(move |_| match flag.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }));
        let jobs = Mutex::new(Box::new((0u64..).zip(sharing(jobs, &options)).fuse()) as _);
        let (pool, timed, memory) = Default::default();
        let workers = Arc::new(Workers { jobs, window: enter, options, threads, pool, timed, memory });
        let (early, given, last_in_turn) = (BTreeMap::new(), BTreeSet::new(), Instant::now());
        let records =
            Records { finished, window, early, given, turn: 0, patience, last_in_turn, is_brisk: false, cancelled };
        for _ in 0..threads {
            // A pool of its own keeps the parallel loops of a short job on the worker's thread.
            let (workers, finish) = (workers.clone(), finish.clone());
            machine::pool(1)?.spawn(move || workers.work(&finish));
        }
        Ok(records)
    }

    /// The next record, or `None` after the last. It is pending if none is ready within the time.
    pub fn poll(&mut self, time: Duration) -> Poll<Option<Result<Record>>> {
        let deadline = Instant::now() + time;
        loop {
            if let Some(record) = self.take_ready() {
                self.window.try_recv().ok();
                return Poll::Ready(Some(record));
            }
            match self.receive(deadline) {
                Ok((number, record)) => drop(self.early.insert(number, record)),
                Err(RecvTimeoutError::Timeout) => return Poll::Pending,
                Err(RecvTimeoutError::Disconnected) => return Poll::Ready(None),
            }
        }
    }

    /// Waits for the next record, and gives it with those that are ready behind it, so that one write can take them
    /// all. It is empty after the last.
    pub fn burst(&mut self) -> Result<Vec<Record>> {
        let mut burst = Vec::from_iter(self.next().transpose()?);
        while burst.len() < WINDOW {
            match self.take_ready() {
                Some(Ok(record)) => {
                    self.window.try_recv().ok();
                    burst.push(record);
                }
                // An error ends the run, so it waits until the records before it are given out.
                Some(Err(error)) => {
                    self.turn -= 1;
                    self.early.insert(self.turn, Err(error));
                    break;
                }
                None => {
                    let Ok((number, record)) = self.finished.try_recv() else { break };
                    self.early.insert(number, record);
                }
            }
        }
        Ok(burst)
    }

    fn receive(&mut self, deadline: Instant) -> std::result::Result<(u64, Result<Record>), RecvTimeoutError> {
        let left = || deadline.saturating_duration_since(Instant::now());
        let finished = self.finished.try_recv().or_else(|lack| {
            if std::mem::take(&mut self.is_brisk) && lack == TryRecvError::Empty {
                std::thread::sleep(NAP.min(left()));
            }
            self.finished.recv_timeout(left())
        });
        self.is_brisk = finished.is_ok();
        finished
    }

    fn take_ready(&mut self) -> Option<Result<Record>> {
        while self.given.remove(&self.turn) {
            self.turn += 1;
        }
        if let Some(record) = self.early.remove(&self.turn) {
            (self.turn, self.last_in_turn) = (self.turn + 1, Instant::now());
            return Some(record);
        }
        self.patience.filter(|&patience| self.last_in_turn.elapsed() > patience)?;
        // An error ends the run, so it keeps its turn.
        let (number, record) = self.early.first_entry().filter(|entry| entry.get().is_ok())?.remove_entry();
        self.given.insert(number);
        Some(record)
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Poll::Ready(record) = self.poll(Duration::from_millis(200)) {
                return record;
            }
        }
    }
}

impl Drop for Records {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

impl Workers {
    /// Ends when the jobs do, or when the [`Records`] are dropped.
    fn work(self: Arc<Self>, finish: &Sender<(u64, Result<Record>)>) {
        while self.window.send(()).is_ok() {
            let Some((number, job)) = lock(&self.jobs).next() else { return };
            if let Ok(job) = &job
                && let Some(shared) = &job.shared
            {
                shared.prepare(job, &self.options, &|estimate, work| self.host(estimate, work));
            }
            let record = job.map(|job| match self.options.timeout {
                None => job.run_through(&self.options, |estimate, work| self.host(estimate, work)),
                Some(_) => self.run_in_time(&job),
            });
            if finish.send((number, record)).is_err() {
                return;
            }
        }
    }

    fn host<T: Send>(&self, estimate: Estimate, work: impl FnOnce() -> T + Send) -> T {
        let _room = self.reserve(estimate.bytes);
        let is_long = self.threads > 1 && estimate.seconds > LONG_SECONDS;
        match is_long.then(|| self.pool.get_or_init(|| machine::pool(self.threads).ok())) {
            Some(Some(pool)) => pool.install(work),
            _ => work(),
        }
    }

    /// Wall time should not depend on the other jobs. So the wait for memory does not count, and a long job has its share
    /// of the threads to itself: in the common pool it would queue behind others, even those that were left behind.
    fn run_in_time(self: &Arc<Self>, job: &Job) -> Record {
        let workers = self.clone();
        self.timed.fetch_add(1, Ordering::Relaxed);
        let record = job.run_in_time(&self.options, move |estimate, work, deadline: &Deadline| {
            deadline.pause();
            let _room = workers.reserve(estimate.bytes);
            deadline.resume();
            let share = (workers.threads / workers.timed.load(Ordering::Relaxed).max(1)).max(1);
            let threads = if estimate.seconds > LONG_SECONDS { u16::try_from(share).ok() } else { Some(1) };
            machine::with_threads(threads, estimate.seconds, work)
        });
        self.timed.fetch_sub(1, Ordering::Relaxed);
        record
    }

    /// Waits until the running jobs and this one fit within the limit together.
    fn reserve(&self, bytes: f64) -> Option<Room<'_>> {
        let limit = self.options.max_bytes.filter(|&limit| bytes <= limit && limit < 2f64.powi(53))? as u64;
        let (bytes, (memory, freed)) = (bytes as u64, &self.memory);
        let mut memory = lock(memory);
        memory.waiting += 1;
        memory = freed.wait_while(memory, |memory| memory.used + bytes > limit).unwrap_or_else(PoisonError::into_inner);
        memory.waiting -= 1;
        memory.used += bytes;
        Some(Room { memory: &self.memory, bytes })
    }
}

/// Memory that is set aside for a running job.
struct Room<'a> {
    memory: &'a (Mutex<Memory>, Condvar),
    bytes: u64,
}

impl Drop for Room<'_> {
    fn drop(&mut self) {
        let mut memory = lock(&self.memory.0);
        memory.used -= self.bytes;
        if memory.waiting > 0 {
            self.memory.1.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
