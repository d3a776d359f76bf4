//! A program that says which traits each library type has.

use std::fmt::Write;

/// A value of each modelled type. `X` is content that has every trait, and then content with none.
const VALUES: &[&str] = &[
    "1u8",
    "true",
    "()",
    "&X",
    "Box::leak(Box::new(X))",
    "ptr::from_ref(&X)",
    "ptr::from_ref(&X).cast_mut()",
    "NonNull::from(&X)",
    "(X, 1u8)",
    "(X, (), (), (), (), (), (), (), (), (), (), (), ())",
    "[X]",
    "Some(X)",
    "Ok::<_, u8>(X)",
    "Box::new(X)",
    "Arc::new(X)",
    "Cell::new(X)",
    "UnsafeCell::new(X)",
    "ManuallyDrop::new(X)",
    "MaybeUninit::new(X)",
    "phantom(X)",
    "PhantomPinned",
    "Mutex::new(X)",
    "Box::leak(Box::new(Mutex::new(X))).lock().unwrap()",
    "Mutex::new(X).into_inner().err().unwrap()",
    "Box::leak(Box::new(Mutex::new(X))).try_lock().err().unwrap()",
    "AtomicU8::new(1)",
    "AtomicBool::new(true)",
    "AtomicPtr::new(ptr::from_ref(&X).cast_mut())",
    "SeqCst",
    "1u8.cmp(&2)",
    "u8::try_from(1u16).unwrap_err()",
    "u16::try_from(1u8).unwrap_err()",
    "0..1u8",
    "0..=1u8",
    "0u8..",
    "(0..1u8).rev()",
    "(0..1u8).step_by(1)",
    "Box::leak(Box::new([X])).iter()",
    "Box::leak(Box::new([X])).iter_mut()",
    "Box::leak(Box::new([X])).iter().enumerate()",
    "std::thread::spawn(|| 1u8)",
    "vec![X]",
    "vec![X].into_iter()",
    "vec![X].into_boxed_slice()",
    "&Box::leak(Box::new([X]))[..]",
    "VecDeque::<X>::new()",
    "Box::pin(X)",
    "NonZeroUsize::new(1).unwrap()",
    "Layout::new::<u8>()",
    "Waker::noop().clone()",
    "Poll::Ready(X)",
    "Condvar::new()",
    "RwLock::new(X)",
    "Box::leak(Box::new(RwLock::new(X))).read().unwrap()",
    "Box::leak(Box::new(RwLock::new(X))).write().unwrap()",
    "Once::new()",
    "OnceLock::<X>::new()",
    "CachePadded::new(X)",
    "Backoff::new()",
    "pin()",
    "Owned::new(X)",
    "Shared::from(ptr::from_ref(&X))",
    "Atomic::new(X)",
];

const TRAITS: [&str; 10] = ["Clone", "Copy", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Deref", "DerefMut", "Iterator"];

/// The `impl`s that the models mark as loose.
const LOOSE: &[(&str, &[&str])] = &[
    ("[X]", &["Default"]),
    ("(0..1u8).rev()", &["Default"]),
    ("(0..1u8).step_by(1)", &["Default"]),
    ("Arc::new(X)", &["PartialEq", "Eq"]),
    ("Box::pin(X)", &["Default", "PartialEq", "Eq", "PartialOrd", "Ord", "DerefMut"]),
    ("u8::try_from(1u16).unwrap_err()", &["PartialOrd", "Ord"]),
    ("u16::try_from(1u8).unwrap_err()", &["PartialOrd", "Ord"]),
];

const PRELUDE: &str = "
use crossbeam_epoch::{Atomic, Owned, Shared, pin};
use crossbeam_utils::{Backoff, CachePadded};
use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::collections::VecDeque;
use std::marker::{PhantomData, PhantomPinned};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::num::NonZeroUsize;
use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, Once, OnceLock, RwLock};
use std::task::{Poll, Waker};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct All;
impl Iterator for All { type Item = u8; fn next(&mut self) -> Option<u8> { None } }
struct Bare;

fn phantom<T>(_: T) -> PhantomData<T> { PhantomData }

struct Of<T>(PhantomData<T>);
fn of<T>(_: impl FnOnce() -> T) -> Of<T> { Of(PhantomData) }
";

/// The source of a crate, and its functions. An inherent method hides the trait's if its bound holds.
pub fn program() -> (String, Vec<String>) {
    let (mut source, mut names) = (String::from(PRELUDE), Vec::new());
    for name in TRAITS {
        writeln!(source, "trait No{name} {{ fn has{name}(&self) -> bool {{ false }} }}").unwrap();
        writeln!(source, "impl<T> No{name} for Of<T> {{}}").unwrap();
        writeln!(source, "impl<T: {name}> Of<T> {{ fn has{name}(&self) -> bool {{ true }} }}").unwrap();
    }
    for value in VALUES {
        let loose = LOOSE.iter().find(|(it, _)| it == value).map_or(&[][..], |(_, names)| names);
        let asked = TRAITS.iter().filter(|name| !loose.contains(name));
        let answers: Vec<String> = asked.map(|name| format!("it.has{name}()")).collect();
        let (count, answers) = (answers.len(), answers.join(", "));
        for content in ["All", "Bare"].iter().take(if value.contains('X') { 2 } else { 1 }) {
            let value = value.replace('X', content);
            let name = format!("n{}_{}", names.len(), value.replace(|c: char| !c.is_alphanumeric(), ""));
            writeln!(source, "pub fn {name}() -> [bool; {count}] {{ let it = of(|| {value}); [{answers}] }}").unwrap();
            names.push(name);
        }
    }
    (source, names)
}
