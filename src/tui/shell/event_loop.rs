//! Waits for keys, results, changes on disk and signals. While nothing happens, nothing runs.

use super::app::App;
use crate::tui::config::{Environment, Options};
#[cfg(unix)]
use crate::tui::runtime::guard;
use crate::tui::runtime::keyboard::Keyboard;
use crate::tui::runtime::signals::Signals;
use crate::tui::runtime::watcher::Watcher;
use crate::tui::runtime::{Wake, external_editor, terminal, worker};
use crate::tui::workspace::Effect;
use crossterm::event::Event;
use crossterm::terminal::{Clear, ClearType};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::{TerminalOptions, Viewport};
use std::collections::VecDeque;
use std::io::{self, BufWriter, Stdout};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use unicode_width::UnicodeWidthStr;

/// After a key, the frame waits this long for quick results, so that panes do not flicker through
/// "working".
const GRACE: Duration = Duration::from_millis(3);
/// The same before the first frame, after a result, and between keys that came together.
const FIRST_GRACE: Duration = Duration::from_millis(60);
const RESULT_GRACE: Duration = Duration::from_micros(1300);
const BATCH_GRACE: Duration = Duration::from_millis(20);

/// How often the disk is looked at where it cannot be watched, and how often progress is shown.
const POLL: Duration = Duration::from_millis(250);
const PROGRESS: Duration = Duration::from_millis(200);

/// Enough for a whole frame to go out in one write.
const OUTPUT_BUFFER: usize = 1 << 16;

/// Why the loop has woken.
enum News {
    Input(io::Result<Vec<Event>>),
    Result,
    Disk,
    Suspend,
    Continued,
}

type Screen = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// Its size is fixed, since ratatui would believe a terminal that says that it has none.
fn screen(area: Rect) -> io::Result<Screen> {
    let backend = CrosstermBackend::new(BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout()));
    Terminal::with_options(
        backend,
        TerminalOptions {
            viewport: Viewport::Fixed(area),
        },
    )
}

/// The cell behind a wide character is blank, so where a blank comes to stand there, nothing would
/// be sent, and some terminals would keep half of the character. A hidden cell is never sent
/// itself, so any other symbol in it will do.
fn mark_hidden_cells(buffer: &mut Buffer) {
    for at in 1..buffer.content.len() {
        let before = buffer.content[at - 1].symbol();
        if !before.is_ascii() && before.width() > 1 {
            buffer.content[at].set_symbol("\u{a0}");
        }
    }
}

struct Loop {
    app: App,
    screen: Screen,
    news: mpsc::Receiver<News>,
    backlog: VecDeque<News>,
    /// The reader takes no more input until it is told to, so that an external editor gets the
    /// keys.
    read_on: mpsc::Sender<()>,
    watcher: Watcher,
    watched: Vec<PathBuf>,
    next_poll: Instant,
    /// Whether the terminal reports the mouse now.
    mouse: bool,
    signals: Signals,
    /// When the last key came, until its results are in.
    awaited_since: Option<Instant>,
    /// Whether those of the key before took longer than [`GRACE`]. Waiting is then of no use.
    are_results_slow: bool,
}

fn waker(sender: &mpsc::Sender<News>, news: fn() -> News) -> Wake {
    let sender = sender.clone();
    Arc::new(move || drop(sender.send(news())))
}

/// Why the explorer did not run to its end.
pub enum RunError {
    /// The command line names something that cannot be opened, for this reason.
    CannotOpen(String),
    /// The terminal failed. It is restored as far as it can be, and the draft is saved.
    Terminal(io::Error),
}

/// Runs the explorer until the user quits.
pub fn run(options: Options) -> Result<(), RunError> {
    let (sender, news) = mpsc::channel();
    let app = App::new(
        options,
        Environment::detect(),
        worker::threads(waker(&sender, || News::Result)),
    )
    .map_err(RunError::CannotOpen)?;
    let drafts = app.workspace.drafts.clone();
    terminal::rescue_on_panic(drafts.clone());
    #[cfg(unix)]
    let _guard = guard::Guard::start();
    let outcome = Loop::new(app, sender, news).and_then(|mut running| {
        let outcome = running.run();
        // Freeing large results would only delay the exit, and ratatui's own cleanup panics if the
        // terminal is gone.
        std::mem::forget(running);
        outcome
    });
    terminal::rescue(&drafts);
    outcome.map_err(RunError::Terminal)
}

/// Starts the reader. Gives the way to let it read on after each batch.
fn read_input(sender: mpsc::Sender<News>) -> io::Result<mpsc::Sender<()>> {
    let (read_on, permits) = mpsc::channel();
    let mut keyboard = Keyboard::default();
    let read = move || {
        while sender.send(News::Input(keyboard.read())).is_ok() && permits.recv().is_ok() {}
    };
    std::thread::Builder::new()
        .name("input".to_owned())
        .spawn(read)?;
    Ok(read_on)
}

impl Loop {
    fn new(app: App, sender: mpsc::Sender<News>, news: mpsc::Receiver<News>) -> io::Result<Self> {
        let drafts = app.workspace.drafts.clone();
        let signals = Signals::listen(
            drafts,
            waker(&sender, || News::Suspend),
            waker(&sender, || News::Continued),
        )?;
        let mouse = app.workspace.config.mouse;
        terminal::take(mouse)?;
        Ok(Loop {
            app,
            screen: screen(terminal::size()?)?,
            news,
            backlog: VecDeque::new(),
            watcher: Watcher::new(waker(&sender, || News::Disk)),
            watched: Vec::new(),
            read_on: read_input(sender)?,
            next_poll: Instant::now(),
            mouse,
            signals,
            awaited_since: None,
            are_results_slow: false,
        })
    }

    fn run(&mut self) -> io::Result<()> {
        self.measure()?;
        self.watch();
        self.app.check_disk();
        self.settle(Instant::now(), FIRST_GRACE);
        // The grammar may have named further files.
        self.watch();
        while !self.app.quitting {
            self.draw()?;
            let news = self.wait();
            let began = Instant::now();
            let grace = match news {
                Some(News::Result) => RESULT_GRACE,
                Some(News::Input(_)) => self.grace_after_key(began),
                _ => GRACE,
            };
            if let Some(news) = news {
                self.receive(news)?;
            }
            self.app.tick(began);
            if self.app.polling && began >= self.next_poll {
                self.next_poll = began + POLL;
                self.app.check_disk();
            }
            self.carry_out_effects()?;
            self.settle(began, grace);
            let workers = &self.app.workspace.workers;
            if let Some(key) = self
                .awaited_since
                .take_if(|&mut key| !workers.is_busy_since(key))
            {
                self.are_results_slow = key.elapsed() > GRACE + RESULT_GRACE;
            }
            if self.watched != self.app.workspace.watched_paths() {
                self.watch();
            }
        }
        Ok(())
    }

    fn grace_after_key(&mut self, now: Instant) -> Duration {
        let is_still_waiting = self.awaited_since.replace(now).is_some();
        if self.are_results_slow || is_still_waiting {
            Duration::ZERO
        } else {
            GRACE
        }
    }

    /// `None` if a clock has run out.
    fn wait(&mut self) -> Option<News> {
        let now = Instant::now();
        let deadlines = [
            self.app.next_tick(),
            self.app.polling.then_some(self.next_poll),
            self.app.workspace.workers.is_busy().then(|| now + PROGRESS),
        ];
        self.backlog
            .pop_front()
            .or_else(|| match deadlines.into_iter().flatten().min() {
                Some(deadline) => self
                    .news
                    .recv_timeout(deadline.saturating_duration_since(now))
                    .ok(),
                None => self.news.recv().ok(),
            })
    }

    fn receive(&mut self, news: News) -> io::Result<()> {
        match news {
            News::Result => {}
            News::Disk => {
                self.watch();
                self.app.check_disk();
            }
            News::Input(events) => self.handle(events?)?,
            News::Suspend => self.suspend(false)?,
            News::Continued => self.come_back()?,
        }
        Ok(())
    }

    fn handle(&mut self, events: Vec<Event>) -> io::Result<()> {
        for (index, event) in events.into_iter().enumerate() {
            // A key that browses acts on the results of the keys before it.
            if index > 0 && !self.app.is_typing(&event) {
                self.settle(Instant::now(), BATCH_GRACE);
            }
            self.app.handle(event);
            self.carry_out_effects()?;
            // What is typed after the last key belongs to the shell.
            if self.app.quitting {
                return Ok(());
            }
        }
        self.read_on.send(()).ok();
        Ok(())
    }

    /// Starts the work that the state needs, and takes in what finishes within `grace` of `began`.
    fn settle(&mut self, began: Instant, grace: Duration) {
        self.app.sync();
        while self.app.workspace.workers.is_busy_since(began) {
            match self
                .news
                .recv_timeout((began + grace).saturating_duration_since(Instant::now()))
            {
                Ok(News::Result) if began.elapsed() < grace => self.app.sync(),
                Ok(other) => return self.backlog.push_back(other),
                Err(_) => return,
            }
        }
    }

    fn watch(&mut self) {
        self.watched = self.app.workspace.watched_paths();
        self.app.polling = !self.watcher.follow(&self.watched) || self.app.workspace.config.poll;
    }

    fn measure(&mut self) -> io::Result<()> {
        self.app.screen = terminal::size()?;
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        // The terminal may have a new size whose event has not come yet.
        let size = terminal::size()?;
        if size != self.screen.get_frame().area() {
            self.repaint()?;
        }
        if size != self.app.stage.arrangement.whole() {
            self.app.screen = size;
            self.app.sync();
        }
        let app = &mut self.app;
        self.screen.draw(|frame| {
            app.painted = app.draw(frame.buffer_mut());
            mark_hidden_cells(frame.buffer_mut());
            if let Some(cursor) = app.painted.cursor {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }

    fn suspend(&mut self, whole_job: bool) -> io::Result<()> {
        if !Signals::can_stop() {
            self.app.work(|_, out| {
                out.tell("Nothing is suspended, since there is no shell here to come back from.")
            });
            return Ok(());
        }
        // What fails here is tried again, and reported, before the program ends.
        self.app.workspace.drafts.flush();
        terminal::give_back();
        self.signals.stop(whole_job)?;
        self.come_back()
    }

    /// Takes the terminal again after something else has had it.
    fn come_back(&mut self) -> io::Result<()> {
        self.signals.wait_for_foreground();
        // The shell has reset the modes, which crossterm does not know.
        crossterm::terminal::disable_raw_mode()?;
        terminal::take(self.mouse)?;
        self.repaint()?;
        self.app.check_disk();
        Ok(())
    }

    /// `Terminal::clear` would ask for the cursor's position, and the reader thread would take the
    /// reply.
    fn repaint(&mut self) -> io::Result<()> {
        crossterm::execute!(io::stdout(), Clear(ClearType::All))?;
        self.measure()?;
        self.screen = screen(self.app.screen)?;
        Ok(())
    }

    fn carry_out_effects(&mut self) -> io::Result<()> {
        if self.mouse != self.app.workspace.config.mouse {
            self.mouse = self.app.workspace.config.mouse;
            terminal::set_mouse(self.mouse)?;
        }
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Copy(text) => {
                    if let Err(error) = terminal::copy(&text) {
                        self.app.work(|_, out| {
                            out.complain(format!(
                                "This terminal has no clipboard: {error}. An export can go to a \
                                 file."
                            ))
                        });
                    }
                }
                Effect::Repaint => self.repaint()?,
                Effect::Suspend => self.suspend(true)?,
                Effect::Edit(path) => {
                    terminal::give_back();
                    let outcome = self.signals.standing_aside(|| external_editor::edit(&path));
                    self.come_back()?;
                    if let Err(why) = outcome {
                        self.app.work(|_, out| out.complain(why));
                    }
                }
            }
        }
        Ok(())
    }
}
