//! Message passing: one thread writes a message and raises a flag, and another waits for the flag
//! and reads the message.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::{hint, thread};

/// What is sent.
pub const MESSAGE: u32 = 37;

/// The message is plain memory. The flag carries its ownership from the sender to the receiver,
/// who leaves a token in its place.
#[hocap::invariant(
    tokens(receiver),
    shared = points_to(self.ready, false)
        || points_to(self.ready, true) && (receiver || points_to(self.message, MESSAGE)),
)]
struct Channel {
    message: UnsafeCell<u32>,
    ready: AtomicBool,
}

// SAFETY: the message is written once before the flag is raised, and read only after that.
unsafe impl Sync for Channel {}

impl Channel {
    #[hocap::ensures(points_to(result.message, 0) && result.ghost.receiver)]
    fn new() -> Self {
        Self { message: UnsafeCell::new(0), ready: AtomicBool::new(false) }
    }

    /// # Safety
    ///
    /// It is called at most once.
    #[hocap::requires(points_to(self.message, 0))]
    unsafe fn send(&self) {
        // SAFETY: there is no other sender, and the receiver waits for the flag.
        unsafe { *self.message.get() = MESSAGE };
        self.ready.store(true, SeqCst);
    }

    #[hocap::requires(self.ghost.receiver)]
    #[hocap::ensures(result == MESSAGE)]
    fn receive(&self) -> u32 {
        wait_for(&self.ready);
        // SAFETY: the only write came before the flag was raised.
        unsafe { *self.message.get() }
    }
}

fn wait_for(flag: &AtomicBool) {
    while !flag.load(SeqCst) {
        hint::spin_loop();
    }
}

/// Receives the message from another thread.
#[hocap::ensures(result == MESSAGE)]
pub fn pass() -> u32 {
    let channel = &Channel::new();
    thread::scope(move |scope| {
        // SAFETY: this is the only call.
        scope.spawn(move || unsafe { channel.send() });
        channel.receive()
    })
}

/// The variant that ends owning both variables. Each thread leaves its token when it is done with
/// the flag, and an invariant that has both tokens needs no memory.
#[hocap::invariant(
    tokens(sender, receiver),
    shared = sender && receiver
        || sender && points_to(self.ready, true) && points_to(self.message, MESSAGE)
        || points_to(self.ready, false),
)]
struct Relay {
    message: AtomicU32,
    ready: AtomicBool,
}

impl Relay {
    #[hocap::ensures(points_to(result.message, 0) && result.ghost.sender && result.ghost.receiver)]
    fn new() -> Self {
        Self { message: AtomicU32::new(0), ready: AtomicBool::new(false) }
    }

    #[hocap::requires(points_to(self.message, 0) && self.ghost.sender)]
    fn send(&self) {
        self.message.store(MESSAGE, SeqCst);
        self.ready.store(true, SeqCst);
    }

    #[hocap::requires(points_to(self.message, 0) && self.ghost.sender && self.ghost.receiver)]
    #[hocap::ensures(points_to(self.message, MESSAGE) && points_to(self.ready, true))]
    #[hocap::ensures(result == MESSAGE)]
    fn pass(&self) -> u32 {
        thread::scope(move |scope| {
            scope.spawn(move || self.send());
            wait_for(&self.ready);
            self.message.load(SeqCst)
        })
    }
}

/// Passes the message, and then reads both variables as plain memory, which takes owning them.
#[hocap::ensures(result == (MESSAGE, true))]
pub fn pass_and_reclaim() -> (u32, bool) {
    let mut relay = Relay::new();
    relay.pass();
    (*relay.message.get_mut(), *relay.ready.get_mut())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_arrives() {
        for _ in 0..100 {
            assert_eq!(pass(), MESSAGE);
            assert_eq!(Relay::new().pass(), MESSAGE);
        }
    }

    #[test]
    fn both_variables_come_back() {
        for _ in 0..100 {
            assert_eq!(pass_and_reclaim(), (MESSAGE, true));
        }
    }
}
