use primitive::{Lambda, same, thunk};

/// A panic is stuck, so a thread that is joined has not panicked.
pub(crate) struct Panic;
pub type Result<T> = std::result::Result<T, Panic>;

#[library = "thread_spawn()"] #[forks] fn start<T>(body: Lambda<T>) -> JoinHandle<T> {}
#[library = "thread_join()"] fn wait<T>(handle: &T) -> T {}
#[library = "scope_new()"] fn open() -> &'static Scope {}
#[library = "scope_spawn()"] #[forks] fn start_in<T>(scope: &Scope, body: Lambda<T>) -> JoinHandle<T> {}
#[library = "scope_end()"] fn close(scope: &Scope) {}

pub fn yield_now() {}
/// A destructor that runs during unwinding may call any function.
pub fn panicking() -> bool { primitive::either() }
pub fn spawn<F: FnOnce() -> T, T>(body: F) -> JoinHandle<T> { start(thunk(body)) }

pub fn scope<F: FnOnce(&Scope) -> T, T>(body: F) -> T {
    let scope = open();
    let result = body(scope);
    close(scope);
    result
}

#[interior]
pub struct Scope { running: usize }

impl Scope {
    pub fn spawn<F: FnOnce() -> T, T>(&self, body: F) -> ScopedJoinHandle<T> { start_in(self, thunk(body)) }
}

pub struct JoinHandle<T> { result: &'static T }
pub type ScopedJoinHandle<T> = JoinHandle<T>;

impl<T> JoinHandle<T> {
    pub fn thread(&self) -> &Thread { const { &Thread { name: 0 } } }
    pub fn join(self) -> Result<T> { Ok(wait(same(self))) }
}
impl<T> Drop for JoinHandle<T> { fn drop(&mut self) { primitive::detach::<T>() } }

/// `park` may return for no reason, so nothing need remember an `unpark`.
#[derive(Clone)]
pub struct Thread { name: usize }

pub fn current() -> Thread { Thread { name: 0 } }
pub fn park() {}

impl Thread {
    pub fn unpark(&self) {}
}
