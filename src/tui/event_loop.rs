//! Waits for keys, results, changes on disk and signals. While nothing happens, nothing runs.

use super::app::{App, Effect};
use super::config::Environment;
use super::signals::Signals;
use super::watcher::Watcher;
use super::worker::Wake;
use super::{Options, screen, terminal};
use crossterm::event::{self, Event, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use std::collections::VecDeque;
use std::io::{self, BufWriter, Stdout};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// After a key, the frame waits this long for quick results, so that panes do not flicker through "working".
const GRACE: Duration = Duration::from_millis(4);
const POLL: Duration = Duration::from_millis(250);
const PROGRESS: Duration = Duration::from_millis(200);

enum Message {
    Input(io::Result<Vec<Event>>),
    Result,
    Disk,
    Suspend,
    Continued,
}

struct Loop {
    app: App,
    screen: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    messages: mpsc::Receiver<Message>,
    backlog: VecDeque<Message>,
    /// The reader takes no more input until it is told to, so that an external editor gets the keys.
    read_on: mpsc::Sender<()>,
    watcher: Watcher,
    watched: Vec<PathBuf>,
    next_poll: Instant,
    mouse: bool,
    signals: Signals,
}

/// Runs the explorer until the user quits.
pub(crate) fn run(options: Options) -> Result<(), String> {
    let (sender, messages) = mpsc::channel();
    let waker = |message: fn() -> Message| -> Wake {
        let sender = sender.clone();
        Arc::new(move || drop(sender.send(message())))
    };
    let app = App::new(options, Environment::detect(), Some(waker(|| Message::Result)))?;
    let (drafts, watcher) = (app.drafts.clone(), Watcher::new(waker(|| Message::Disk)));
    let (suspend, continued) = (waker(|| Message::Suspend), waker(|| Message::Continued));
    terminal::rescue_on_panic(drafts.clone());
    let session = || {
        let signals = Signals::listen(drafts.clone(), suspend, continued)?;
        let mouse = app.config.mouse;
        terminal::take(mouse)?;
        let screen = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let (read_on, backlog, watched) = (read_input(sender)?, VecDeque::new(), Vec::new());
        let mut running = Loop {
            app,
            screen,
            messages,
            backlog,
            read_on,
            watcher,
            watched,
            next_poll: Instant::now(),
            mouse,
            signals,
        };
        let outcome = running.run();
        // Freeing large results would only delay the exit, and ratatui's own cleanup panics if the terminal is gone.
        std::mem::forget(running);
        outcome
    };
    let outcome = session();
    terminal::rescue(&drafts);
    outcome.map_err(|error: io::Error| format!("the terminal failed: {error}"))
}

fn read_input(sender: mpsc::Sender<Message>) -> io::Result<mpsc::Sender<()>> {
    let (read_on, permits) = mpsc::channel();
    let batch = || {
        let mut events = Vec::new();
        while events.is_empty() || (events.len() < 4096 && event::poll(Duration::ZERO)?) {
            events.extend(
                Some(event::read()?)
                    .filter(|event| !matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved)),
            );
        }
        Ok(events)
    };
    std::thread::Builder::new()
        .name("input".to_owned())
        .spawn(move || while sender.send(Message::Input(batch())).is_ok() && permits.recv().is_ok() {})?;
    Ok(read_on)
}

impl Loop {
    fn run(&mut self) -> io::Result<()> {
        self.fit()?;
        self.watch();
        self.app.check_disk();
        self.settle(Instant::now(), 15 * GRACE);
        while !self.app.quitting {
            self.draw()?;
            let message = self.wait();
            let began = Instant::now();
            let is_result = matches!(message, Some(Message::Result));
            self.receive(message)?;
            self.app.tick(began);
            if self.app.polling && began >= self.next_poll {
                self.next_poll = began + POLL;
                self.app.check_disk();
            }
            self.carry_out_effects()?;
            if self.watched != self.app.watched_paths() {
                self.watch();
            }
            self.settle(began, if is_result { GRACE / 3 } else { GRACE });
        }
        Ok(())
    }

    fn wait(&mut self) -> Option<Message> {
        let now = Instant::now();
        let deadlines = [
            self.app.next_tick(),
            self.app.polling.then_some(self.next_poll),
            self.app.workers.is_busy().then(|| now + PROGRESS),
        ];
        self.backlog.pop_front().or_else(|| match deadlines.into_iter().flatten().min() {
            Some(deadline) => self.messages.recv_timeout(deadline.saturating_duration_since(now)).ok(),
            None => self.messages.recv().ok(),
        })
    }

    fn receive(&mut self, message: Option<Message>) -> io::Result<()> {
        match message {
            None | Some(Message::Result) => {}
            Some(Message::Disk) => {
                self.watch();
                self.app.check_disk();
            }
            Some(Message::Input(events)) => {
                for (index, event) in events?.into_iter().enumerate() {
                    // A key that browses acts on the results of the keys before it.
                    if index > 0 && !self.app.is_typing(&event) {
                        self.settle(Instant::now(), 5 * GRACE);
                    }
                    if !self.app.quitting {
                        self.app.handle(event);
                        self.carry_out_effects()?;
                    }
                }
                if !self.app.quitting {
                    self.read_on.send(()).ok();
                }
            }
            Some(Message::Suspend) => self.suspend(false)?,
            Some(Message::Continued) => self.come_back()?,
        }
        Ok(())
    }

    /// Starts the work that the state needs, and takes in what finishes within `grace` of `began`.
    fn settle(&mut self, began: Instant, grace: Duration) {
        self.app.sync();
        while self.app.workers.is_busy_since(began) {
            match self.messages.recv_timeout((began + grace).saturating_duration_since(Instant::now())) {
                Ok(Message::Result) if began.elapsed() < grace => self.app.sync(),
                Ok(other) => return self.backlog.push_back(other),
                Err(_) => return,
            }
        }
    }

    fn watch(&mut self) {
        self.watched = self.app.watched_paths();
        self.app.polling = !self.watcher.follow(&self.watched) || self.app.config.poll;
    }

    fn fit(&mut self) -> io::Result<()> {
        let size = self.screen.size()?;
        self.app.resize(size.width, size.height);
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        let app = &mut self.app;
        self.screen.draw(|frame| {
            if let Some(cursor) = screen::draw(app, frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }

    fn suspend(&mut self, whole_job: bool) -> io::Result<()> {
        self.app.drafts.flush().ok();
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

    /// `Terminal::clear` would ask for the cursor's position, and the reader thread would take the reply.
    fn repaint(&mut self) -> io::Result<()> {
        crossterm::execute!(io::stdout(), crossterm::terminal::Clear(crossterm::terminal::ClearType::All))?;
        self.screen.swap_buffers();
        self.fit()
    }

    fn carry_out_effects(&mut self) -> io::Result<()> {
        if self.mouse != self.app.config.mouse {
            self.mouse = self.app.config.mouse;
            terminal::set_mouse(self.mouse)?;
        }
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Copy(text) => terminal::copy(&text)?,
                Effect::Repaint => self.repaint()?,
                Effect::Suspend => self.suspend(true)?,
                Effect::Edit(path) => {
                    terminal::give_back();
                    let outcome = self.signals.standing_aside(|| terminal::edit(&path));
                    self.come_back()?;
                    outcome.unwrap_or_else(|why| self.app.complain(why));
                }
            }
        }
        Ok(())
    }
}
