//! Panics as messages, so that one bad run or file leaves the others to go on.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

thread_local! {
    /// The place of this thread's last panic.
    static PLACE: Cell<String> = const { Cell::new(String::new()) };
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Turns a panic in `work` into a message. It is printed too only if a backtrace was asked for.
pub(crate) fn catching_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if let Some(at) = info.location().filter(|_| IS_CATCHING.get()) {
                let file = Path::new(at.file()).file_name().unwrap_or_default();
                PLACE.set(format!(" at {}:{}", file.display(), at.line()));
            }
            if !IS_CATCHING.get() || std::env::var_os("RUST_BACKTRACE").is_some_and(|v| v != "0") {
                usual(info);
            }
        }));
    });
    IS_CATCHING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(false);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("panic{}: {text}", PLACE.take())
    })
}
