//! Data structures as people write them.
use crate::log::{Mark, logged};
use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use crossbeam_utils::{Backoff, CachePadded};
use std::cell::{Cell, UnsafeCell};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull, null_mut};
use std::sync::atomic::{self, AtomicBool, AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

const ORDER: Ordering = Ordering::SeqCst;

#[derive(Debug)]
struct Stack<T> { head: Atomic<Link<T>> }
#[derive(Debug)]
struct Link<T> { data: ManuallyDrop<T>, next: Atomic<Link<T>> }

impl<T> Stack<T> {
    fn push(&self, t: T) {
        let mut n = Owned::new(Link { data: ManuallyDrop::new(t), next: Atomic::null() });
        let guard = epoch::pin();
        loop {
            let head = self.head.load(ORDER, &guard);
            n.next.store(head, ORDER);
            match self.head.compare_exchange(head, n, ORDER, ORDER, &guard) {
                Ok(_) => break,
                Err(epoch::CompareExchangeError { new, .. }) => n = new,
            }
        }
    }
    fn pop(&self) -> Option<T> {
        let guard = &epoch::pin();
        loop {
            let head = self.head.load(ORDER, guard);
            let h = unsafe { head.as_ref() }?;
            if self.head.compare_exchange(head, h.next.load(ORDER, guard), ORDER, ORDER, guard).is_ok() {
                unsafe { guard.defer_destroy(head); return Some(ManuallyDrop::into_inner(ptr::read(&(*h).data))); }
            }
        }
    }
}
impl<T> Drop for Stack<T> { fn drop(&mut self) { while self.pop().is_some() {} } }

pub fn stack() -> u128 { logged(|l| { let s = Stack { head: Shared::null().into() }; for n in 1..4 { s.push(l.mark(n)) } s.pop(); l.note(0) }) }

struct Slot<T> { stamp: AtomicUsize, value: UnsafeCell<MaybeUninit<T>> }
#[repr(align(64))]
struct Ring<T, const N: usize> { head: CachePadded<AtomicUsize>, tail: CachePadded<AtomicUsize>, slots: [Slot<T>; N] }
unsafe impl<T: Send, const N: usize> Sync for Ring<T, N> {}

impl<T, const N: usize> Ring<T, N> {
    const MASK: usize = { assert!(N.is_power_of_two(), "capacity"); N - 1 };
    fn new() -> Self {
        let slots = core::array::from_fn(|i| Slot { stamp: i.into(), value: MaybeUninit::uninit().into() });
        Self { head: Default::default(), tail: CachePadded::new(0.into()), slots }
    }
    #[inline]
    #[must_use]
    fn push(&self, value: T) -> Result<(), T> {
        let (backoff, mut tail) = (Backoff::new(), self.tail.load(ORDER));
        loop {
            let slot = unsafe { self.slots.get_unchecked(tail & Self::MASK) };
            match (slot.stamp.load(ORDER) as isize).wrapping_sub(tail as isize) {
                0 => match self.tail.compare_exchange_weak(tail, tail.wrapping_add(1), ORDER, ORDER) {
                    Ok(_) => { unsafe { slot.value.get().cast::<T>().write(value) }; slot.stamp.store(tail + 1, ORDER); break Ok(()); }
                    Err(now) => { tail = now; backoff.spin() }
                },
                ..0 => { atomic::fence(ORDER); return Err(value) }
                1.. => tail = self.tail.load(ORDER),
            }
        }
    }
    fn pop(&self) -> Option<T> {
        let head = self.head.load(ORDER);
        let Slot { stamp, value } = &self.slots[head % N];
        (stamp.load(ORDER) == head + 1).then(|| { self.head.store(head + 1, ORDER); let it = unsafe { value.get().read().assume_init() }; stamp.store(head + N, ORDER); it })
    }
}
impl<T, const N: usize> Drop for Ring<T, N> {
    fn drop(&mut self) { for i in *self.head.get_mut()..*self.tail.get_mut() { unsafe { self.slots[i % N].value.get_mut().assume_init_drop() } } }
}

pub fn ring() -> u128 { logged(|l| { let r = Ring::<_, 2>::new(); for n in 1..=3 { let _ = r.push(l.mark(n)); } r.pop(); r.push(l.mark(4)).ok(); l.note(0) }) }

trait RawLock: Default { type Token: Clone; const NAME: &'static str = "lock"; fn lock(&self) -> Self::Token; unsafe fn unlock(&self, token: Self::Token); }
#[derive(Default)]
struct Spin(AtomicBool);
impl RawLock for Spin {
    type Token = ();
    fn lock(&self) { while self.0.swap(true, ORDER) { std::hint::spin_loop() } }
    unsafe fn unlock(&self, (): ()) { self.0.store(false, ORDER) }
}
struct Clh(AtomicPtr<CachePadded<AtomicBool>>);
impl Default for Clh { fn default() -> Self { Self(AtomicPtr::new(Box::into_raw(Box::default()))) } }
impl Drop for Clh { fn drop(&mut self) { drop(unsafe { Box::from_raw(*self.0.get_mut()) }) } }
impl RawLock for Clh {
    type Token = *const CachePadded<AtomicBool>;
    fn lock(&self) -> Self::Token {
        let node = Box::into_raw(Box::new(CachePadded::new(AtomicBool::new(true))));
        let before = self.0.swap(node, ORDER);
        while unsafe { (&*before).load(ORDER) } { std::thread::yield_now() }
        let _ = unsafe { Box::from_raw(before) };
        node as _
    }
    unsafe fn unlock(&self, token: Self::Token) { unsafe { (&*token).store(false, ORDER) } }
}
struct Lock<L: RawLock, T: ?Sized> { raw: L, data: UnsafeCell<T> }
struct Held<'s, L: RawLock, T> { lock: &'s Lock<L, T>, token: ManuallyDrop<L::Token>, _not_send: PhantomData<(*const (), fn() -> T, dyn Send)> }
impl<L: RawLock, T> Lock<L, T> {
    fn new(data: T) -> Self { Lock { raw: L::default(), data: UnsafeCell::new(data) } }
    fn lock(&self) -> Held<'_, L, T> { Held { token: ManuallyDrop::new(self.raw.lock()), lock: self, _not_send: PhantomData } }
    fn with<R>(&self, f: impl FnOnce(&mut T) -> R) -> R { f(&mut self.lock()) }
}
impl<L: RawLock, T> Drop for Held<'_, L, T> { fn drop(&mut self) { unsafe { self.lock.raw.unlock(ManuallyDrop::take(&mut self.token)) } } }
impl<L: RawLock, T> Deref for Held<'_, L, T> { type Target = T; fn deref(&self) -> &Self::Target { unsafe { &*self.lock.data.get() } } }
impl<L: RawLock, T> DerefMut for Held<'_, L, T> { fn deref_mut(&mut self) -> &mut Self::Target { unsafe { &mut *self.lock.data.get() } } }

pub fn locks() -> (u32, u32) { fn run<L: RawLock>() -> u32 { let lock = Lock::<L, _>::new(1); *lock.lock() += 2; lock.with(|n| { *n *= 3; *n }) } (run::<Spin>(), run::<Clh>()) }

struct Counted<T> { inner: NonNull<Inner<T>>, _owns: PhantomData<Inner<T>> }
struct Inner<T> { count: AtomicUsize, data: T }
impl<T> Counted<T> {
    fn new(data: T) -> Self { Self { inner: Box::leak(Box::new(Inner { count: AtomicUsize::new(1), data })).into(), _owns: PhantomData } }
    const fn inner(&self) -> &Inner<T> { unsafe { self.inner.as_ref() } }
}
impl<T> Clone for Counted<T> {
    fn clone(&self) -> Self { if self.inner().count.fetch_add(1, ORDER) > isize::MAX as usize { std::process::abort() } Self { ..*self } }
}
impl<T> Drop for Counted<T> {
    fn drop(&mut self) { if self.inner().count.fetch_sub(1, ORDER) != 1 { return; } unsafe { drop(Box::from_raw(self.inner.as_ptr())) } }
}

pub fn counted() -> u128 { logged(|l| { let a = Counted::new(l.mark(1)); let b = a.clone(); drop(a); l.note(b.inner().data.id() + 1) }) }

type Next<T> = Mutex<Option<Box<Node<T>>>>;
struct Node<T> { key: u8, value: T, next: Next<T> }

pub fn hand_over_hand() -> u128 {
    fn insert<T>(head: &Next<T>, key: u8, value: T) {
        let mut guard: MutexGuard<'_, _> = head.lock().unwrap();
        while let Some(node) = guard.as_deref().filter(|node| node.key < key) {
            guard = unsafe { &*(&node.next as *const Next<T>) }.lock().unwrap();
        }
        let next = guard.take().into();
        *guard = Some(Box::new(Node { key, value, next }));
    }
    logged(|l| { let head = Mutex::default(); insert(&head, 2, l.mark(2)); insert(&head, 3, l.mark(3)); insert(&head, 1, l.mark(1)); })
}

pub fn doubly_linked() -> u32 {
    struct Node { n: u32, before: Option<NonNull<Node>>, after: Option<NonNull<Node>> }
    let (mut first, mut last) = (None, None::<NonNull<Node>>);
    for n in 1..4 {
        let node = NonNull::new(Box::into_raw(Box::new(Node { n, before: last, after: None })));
        match last { Some(mut last) => unsafe { last.as_mut().after = node }, None => first = node }
        last = node;
    }
    let mut sum = 0;
    while let Some(node) = last.map(|node| unsafe { Box::from_raw(node.as_ptr()) }) { sum = sum * 10 + node.n; last = node.before; }
    sum
}

pub fn packed_word() -> (u32, u32, bool) {
    const SHIFT: u32 = usize::BITS / 2;
    const MASK: usize = (1 << SHIFT) - 1;
    const SLOTS: usize = if SHIFT > 16 { 4 } else { 2 };
    const FREE: AtomicUsize = AtomicUsize::new(!0 << 1);
    let words = [FREE; SLOTS];
    let old = words[3].fetch_update(ORDER, ORDER, |w| (w & 1 == 0).then_some(w >> 1 | 1)).unwrap_or_else(|w| w);
    ((old >> SHIFT) as u32, (words[3].load(ORDER) & MASK) as _, words.len() == 4)
}

pub fn channel() -> Result<u8, bool> {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    #[repr(u8)]
    enum State { #[default] Empty, Full = 2 }
    impl TryFrom<u8> for State { type Error = bool; fn try_from(n: u8) -> Result<Self, bool> { Ok(match n { 0 => Self::Empty, n if n == Self::Full as u8 => State::Full, _ => Err(true)? }) } }
    impl std::fmt::Display for State { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, "{self:?}") } }
    let shared = Arc::new((atomic::AtomicU8::new(State::default() as u8), Cell::new(0)));
    let (state, value) = &*Arc::clone(&shared);
    value.set(4);
    state.store(State::Full as _, ORDER);
    let now: State = shared.0.load(ORDER).try_into()?;
    assert_eq!(now, State::Full, "the state is {now}");
    Ok(shared.1.take())
}

pub fn pointer_idioms() -> (bool, u8, bool, u8) {
    struct Node { n: u8, next: *mut Node }
    let mut a = Node { n: 1, next: null_mut() };
    let mut b = Node { n: 2, next: &mut a };
    let mut link: *mut *mut Node = &mut b.next;
    unsafe {
        while !(*link).is_null() { link = &mut (**link).next as *mut _; }
        *link = &raw mut b;
        let (p, q): (*const Node, *const _) = (a.next, &b as *const _);
        (ptr::eq(p, q), p.as_ref().map_or(0, |it| it.n), a.next != ptr::null_mut(), mem::replace(&mut (*a.next).n, 0))
    }
}
