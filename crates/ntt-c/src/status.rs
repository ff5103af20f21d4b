//! Turns a failure or a panic into a status, and keeps its message for the thread.

use crate::failure::{Result, Status};
use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

const MESSAGE_BYTES: usize = 256;

thread_local! {
    /// Of a fixed size, so that running out of memory can be reported.
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

#[unsafe(no_mangle)]
extern "C" fn ntt_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

/// Runs the body of an exported function.
pub fn status_of(body: impl FnOnce() -> Result<()>) -> c_int {
    let status = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => Status::Ok,
        Ok(Err(failure)) => {
            set_message(&failure);
            failure.status()
        }
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let cause = formatted.or(panic.downcast_ref().copied()).unwrap_or("a panic");
            set_message(&format_args!("internal error: {cause}"));
            Status::Internal
        }
    };
    status as c_int
}

#[cold]
fn set_message(message: &dyn Display) {
    let mut bytes = [0; MESSAGE_BYTES];
    // A longer message is cut short of the last NUL.
    let _ = write!(&mut bytes[..MESSAGE_BYTES - 1], "{message}");
    MESSAGE.set(bytes);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::Failure;
    use std::ffi::CStr;

    fn message() -> String {
        CStr::from_bytes_until_nul(&MESSAGE.get()).unwrap().to_str().unwrap().into()
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(status_of(|| panic!("plain")), Status::Internal as c_int);
        assert_eq!(message(), "internal error: plain");
        assert_eq!(status_of(|| panic!("{}", "long ".repeat(99))), Status::Internal as c_int);
        assert!(message().starts_with("internal error: long long"));
        assert_eq!(message().len(), MESSAGE_BYTES - 1);
    }

    #[test]
    fn a_message_belongs_to_its_thread_and_outlives_a_success() {
        assert_eq!(status_of(|| Err(Failure::Null { name: "a" })), Status::Pointer as c_int);
        assert_eq!(status_of(|| Ok(())), 0);
        assert_eq!(message(), "a is a null pointer");
        assert_eq!(std::thread::spawn(message).join().unwrap(), "");
    }
}
