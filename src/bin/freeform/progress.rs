use std::{thread, time::Duration};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A bar that appears once work has taken a while, only in a terminal, and leaves when dropped.
pub fn bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg:8} [{bar:32}] {percent:>3}% {elapsed}");
    let style = style.expect("the template is well formed").progress_chars("=> ");
    let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear).with_message("Reading");
    bar.set_length(1);
    let later = bar.downgrade();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(300));
        if let Some(bar) = later.upgrade() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    });
    bar
}
