//! The library models: their results, and the order in which they drop, clone and compare.
use crate::log::{Log, Mark, logged};
use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use crossbeam_utils::{Backoff, CachePadded};
use std::cell::{Cell, UnsafeCell};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::ptr::{self, NonNull};
use std::sync::atomic::{Ordering::SeqCst, *};
use std::sync::{Arc, Mutex, TryLockError};

fn some(l: &Log, n: u8) -> Option<Mark<'_>> {
    Some(l.mark(n))
}
fn ok(l: &Log, n: u8) -> Result<Mark<'_>, Mark<'_>> {
    Ok(l.mark(n))
}
fn err(l: &Log, n: u8) -> Result<Mark<'_>, Mark<'_>> {
    Err(l.mark(n))
}
fn keep<T>(l: &Log, _: T) {
    l.note(0)
}

pub fn option_filter() -> u128 {
    logged(|l| {
        let m = l.mark(2);
        keep(l, some(l, 1).filter(move |_| !m.yes()));
        let m = l.mark(3);
        keep(l, None::<u8>.filter(move |_| m.yes()));
    })
}
pub fn option_and_or() -> u128 {
    logged(|l| {
        keep(l, some(l, 1).and(some(l, 2)));
        keep(l, some(l, 3).or(some(l, 4)));
        keep(l, some(l, 5).xor(some(l, 6)));
    })
}
pub fn option_zip() -> u128 {
    logged(|l| {
        keep(l, some(l, 1).zip(None::<u8>));
        keep(l, some(l, 2).zip(some(l, 3)));
    })
}
pub fn option_map_or() -> u128 {
    logged(|l| {
        let m = l.mark(3);
        keep(l, some(l, 1).map_or(l.mark(2), move |_| l.mark(m.id() + 1)));
        let m = l.mark(5);
        keep(l, None::<u8>.map_or(l.mark(6), move |_| m));
    })
}
pub fn option_map_or_else() -> u128 {
    logged(|l| {
        let (a, b) = (l.mark(2), l.mark(3));
        keep(l, some(l, 1).map_or_else(move || a.id(), move |_| b.id()));
    })
}
pub fn option_insert() -> u128 {
    logged(|l| {
        let mut o = some(l, 1);
        o.insert(l.mark(2));
        o.get_or_insert(l.mark(3));
        let m = l.mark(4);
        o.get_or_insert_with(|| m);
        keep(l, o.replace(l.mark(5)));
    })
}
pub fn option_more()
-> (Option<u8>, Option<u8>, u8, Result<Option<u8>, u8>, (Option<u8>, Option<bool>)) {
    let (mut a, mut b) = (Some(3), None::<u8>);
    (
        a.take_if(|n| {
            *n += 1;
            *n > 3
        }),
        a,
        *b.get_or_insert_default(),
        Some(Ok(1)).transpose(),
        Some((1, true)).unzip(),
    )
}
pub fn option_clone_and_compare() -> u128 {
    logged(|l| {
        let o = some(l, 1);
        let p = o.clone();
        keep(l, o != p);
        keep(l, o.as_ref().cloned());
    })
}
pub fn option_as_deref() -> Option<u8> {
    let mut o = Some(Box::new(1));
    *o.as_deref_mut()? += 1;
    o.as_deref().copied()
}
pub fn result_and_or() -> u128 {
    logged(|l| {
        keep(l, ok(l, 1).and(ok(l, 2)));
        keep(l, err(l, 3).and(ok(l, 4)));
        keep(l, err(l, 5).or(ok(l, 6)));
        keep(l, ok(l, 7).or(ok(l, 8)));
    })
}
pub fn result_unwrap_or() -> u128 {
    logged(|l| {
        keep(l, ok(l, 1).unwrap_or(l.mark(2)));
        keep(l, err(l, 3).unwrap_or(l.mark(4)));
    })
}
pub fn result_map_or() -> u128 {
    logged(|l| {
        let m = l.mark(3);
        keep(l, err(l, 1).map_or(l.mark(2), move |_| m));
        let m = l.mark(5);
        keep(l, err(l, 4).is_ok_and(move |_| m.yes()));
    })
}
pub fn result_default() -> u128 {
    struct Made;
    impl Default for Made {
        fn default() -> Self {
            Made
        }
    }
    logged(|l| keep(l, Err::<Made, _>(l.mark(1)).unwrap_or_default()))
}
pub fn result_more() -> (Result<u8, u8>, Result<u8, u8>, Option<Result<u8, u8>>, Result<u8, u8>, u8)
{
    let mut seen = 0;
    let r = Ok::<u8, u8>(1).inspect(|n| seen += n).inspect_err(|_| seen += 10);
    (Ok::<&u8, u8>(&1).copied(), Ok::<&u8, u8>(&2).cloned(), Ok(Some(3)).transpose(), r, seen)
}
pub fn question_mark_converts() -> Result<u8, u32> {
    let n: u8 = Err(7u8)?;
    Ok(n)
}
pub fn cell_methods() -> u128 {
    logged(|l| {
        let (c, d) = (Cell::new(some(l, 1)), Cell::new(some(l, 4)));
        c.set(some(l, 2));
        keep(l, c.replace(some(l, 3)));
        c.swap(&d);
        c.swap(&c);
        keep(l, c.take());
    })
}
pub fn cell_set_drops_after_storing() -> u8 {
    struct Peek(*const Cell<Option<Peek>>, *const Cell<u8>);
    impl Drop for Peek {
        fn drop(&mut self) {
            unsafe { (*self.1).set((*(*self.0).as_ptr()).is_none() as u8 + 1) }
        }
    }
    let (seen, c) = (Cell::new(0), Cell::new(None));
    c.set(Some(Peek(&c, &seen)));
    c.set(None);
    seen.get()
}
pub fn cell_from_mut() -> u8 {
    let mut n = 1;
    let c = Cell::from_mut(&mut n);
    c.set(c.get() + 1);
    n
}
pub fn unsafe_cell() -> (u8, u8) {
    let mut c = UnsafeCell::new((1, 2));
    unsafe { (*c.get()).1 = 5 };
    c.get_mut().0 += 1;
    c.into_inner()
}
pub fn mem_functions() -> u128 {
    logged(|l| {
        let (mut a, mut b) = (some(l, 1), some(l, 2));
        mem::swap(&mut a, &mut b);
        keep(l, mem::take(&mut a));
        mem::forget(l.mark(3));
    })
}
pub fn manually_drop() -> u128 {
    logged(|l| unsafe {
        let mut a = ManuallyDrop::new(l.mark(1));
        let _b = a.clone();
        *a = l.mark(2);
        ManuallyDrop::drop(&mut a);
        a = ManuallyDrop::new(l.mark(3));
        keep(l, ManuallyDrop::take(&mut a));
    })
}
pub fn maybe_uninit() -> u128 {
    logged(|l| unsafe {
        let mut a = MaybeUninit::new(l.mark(1));
        a.write(l.mark(2));
        a.assume_init_drop();
        a.as_mut_ptr().write(l.mark(3));
        keep(l, a.assume_init());
    })
}
pub fn maybe_uninit_by_fields() -> (u8, Option<u8>) {
    let mut a = MaybeUninit::<(u8, Option<u8>)>::uninit();
    unsafe {
        (&raw mut (*a.as_mut_ptr()).0).write(1);
        ptr::addr_of_mut!((*a.as_mut_ptr()).1).write(None);
        a.assume_init()
    }
}
pub fn array_of_maybe_uninit() -> u8 {
    let mut a: [MaybeUninit<u8>; 3] = unsafe { MaybeUninit::uninit().assume_init() };
    let mut b = [const { MaybeUninit::<u8>::uninit() }; 2];
    a[1].write(4);
    b[1] = a[1];
    unsafe { b[1].assume_init() }
}
pub fn box_methods() -> u128 {
    logged(|l| unsafe {
        let b = Box::new(l.mark(1));
        let c = b.clone();
        keep(l, b == c);
        let p = Box::into_raw(b);
        *p = l.mark(2);
        keep(l, Box::from_raw(p));
        Box::leak(c);
    })
}
pub fn box_of_nothing() -> u8 {
    let b = Box::new(());
    let p = Box::into_raw(b);
    unsafe { drop(Box::from_raw(p)) };
    1
}
pub fn arc_methods() -> u128 {
    logged(|l| {
        let mut a = Arc::new(l.mark(1));
        let b = Arc::clone(&a);
        l.note(Arc::strong_count(&a) as u8);
        keep(l, Arc::get_mut(&mut a).is_none());
        keep(l, Arc::try_unwrap(b));
        keep(l, Arc::into_inner(a));
    })
}
pub fn arc_of_a_mutex() -> (u8, bool) {
    let a = Arc::new(Mutex::new(1));
    let b = a.clone();
    *b.lock().unwrap() += 1;
    let n = *a.lock().unwrap();
    (n, Arc::ptr_eq(&a, &b))
}
pub fn arc_copy_on_write() -> (u8, u8, u8) {
    let mut a = Arc::new(1);
    let b = a.clone();
    *Arc::make_mut(&mut a) += 1;
    (*a, *b, Arc::unwrap_or_clone(b))
}
pub fn mutex_try_lock() -> (bool, bool, u8) {
    let m = Mutex::new(1);
    let g = m.lock().unwrap_or_else(|e| e.into_inner());
    let blocked = matches!(m.try_lock(), Err(TryLockError::WouldBlock));
    drop(g);
    let free = m.try_lock().is_ok();
    m.clear_poison();
    (blocked, free, m.into_inner().unwrap())
}
pub fn mutex_poison_paths() -> u8 {
    let m = Mutex::new(1);
    let n = *m.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    n
}
pub fn mutex_drops_its_content() -> u128 {
    logged(|l| {
        let m = Mutex::new(l.mark(1));
        *m.lock().expect("poisoned") = l.mark(2);
        l.note(3)
    })
}
pub fn tuples_clone_and_compare() -> u128 {
    logged(|l| {
        let t = (l.mark(1), 0, l.mark(2));
        let u = t.clone();
        keep(l, t != u);
        keep(l, t == t);
    })
}
pub fn arrays_clone_and_compare() -> u128 {
    logged(|l| {
        let t = [l.mark(1), l.mark(2)];
        let u = t.clone();
        keep(l, t != u);
        keep(l, t == t);
    })
}
pub fn own_not_equal() -> u128 {
    struct Odd<'a>(&'a Log);
    impl PartialEq for Odd<'_> {
        fn eq(&self, _: &Self) -> bool {
            self.0.at(1, true)
        }
        fn ne(&self, _: &Self) -> bool {
            self.0.at(2, false)
        }
    }
    #[derive(PartialEq)]
    struct Derived<'a>(Odd<'a>);
    logged(|l| {
        (Odd(l),) == (Odd(l),);
        (Odd(l),) != (Odd(l),);
        [Odd(l)] == [Odd(l)];
        [Odd(l)] != [Odd(l)];
        Some(Odd(l)) != Some(Odd(l));
        Ok::<_, u8>(Odd(l)) != Ok(Odd(l));
        Box::new(Odd(l)) != Box::new(Odd(l));
        &Odd(l) != &Odd(l);
        Derived(Odd(l)) != Derived(Odd(l));
        CachePadded::new(Odd(l)) != CachePadded::new(Odd(l));
        ManuallyDrop::new(Odd(l)) != ManuallyDrop::new(Odd(l));
        assert_eq!(1, 1);
    })
}
pub fn clone_of_a_copy_type() -> (u8, u8, u8, u8, u8) {
    #[derive(Copy)]
    struct Odd(u8);
    impl Clone for Odd {
        fn clone(&self) -> Self {
            Odd(self.0 + 1)
        }
    }
    #[derive(Clone, Copy)]
    struct Outer(Odd);
    (
        [Odd(0)].clone()[0].0,
        (Odd(0),).clone().0.0,
        Some(Odd(0)).clone().unwrap().0,
        Outer(Odd(0)).clone().0.0,
        Box::new(Odd(0)).clone().0,
    )
}
pub fn defaults() -> ((u8, bool), [Option<u8>; 2], u8, i64) {
    #[derive(Default)]
    struct All {
        a: AtomicU8,
        m: Mutex<i64>,
        p: PhantomData<u8>,
        q: AtomicPtr<u8>,
        c: CachePadded<Cell<u8>>,
    }
    let all = All::default();
    (Default::default(), Default::default(), all.a.into_inner(), all.m.into_inner().unwrap())
}
pub fn array_methods() -> ([u8; 3], Option<u8>, Option<u8>, bool, [u16; 3]) {
    let mut a: [u8; 3] = std::array::from_fn(|i| i as u8);
    a.swap(0, 2);
    a.swap(1, 1);
    (a, a.first().copied(), a.last().copied(), a.contains(&1), a.map(|n| n as u16 * 300))
}
pub fn array_map_order() -> u128 {
    logged(|l| keep(l, [l.mark(1), l.mark(2)].map(|m| l.at(5, l.mark(m.id() + 2)))))
}
pub fn pointers() -> (u8, u8, bool, u8) {
    let mut a = [1u8, 2, 3];
    let p = a.as_mut_ptr();
    unsafe {
        p.add(1).write(7);
        ptr::swap(p, p.add(2));
        (p.read(), ptr::replace(p.offset(1), 0), p.add(1).sub(1) == p, *p.cast_const().add(2))
    }
}
pub fn pointer_copy() -> (u8, u8) {
    let (a, mut b) = (1, 2);
    unsafe { ptr::copy_nonoverlapping(&a, &mut b, 1) };
    (a, b)
}
pub fn non_null() -> (u8, bool, bool) {
    let mut p = NonNull::from(Box::leak(Box::new(1)));
    unsafe {
        *p.as_mut() += 1;
        let n = *Box::from_raw(p.as_ptr());
        (n, NonNull::<u8>::new(ptr::null_mut()).is_none(), Some(p) == Some(p))
    }
}
pub fn pointer_comparisons() -> (bool, bool, bool) {
    let mut t = (1u8, 1u8);
    let p = &raw mut t.0;
    let q = &raw const t.1;
    (ptr::eq(&t.0, &t.1), q == p, p as *const u8 != q)
}
pub fn atomic_edges() -> (u8, i8, i8, Result<u8, u8>, Result<u8, u8>, bool) {
    let (a, b, c) = (AtomicU8::new(255), AtomicI8::new(-128), AtomicBool::new(true));
    a.fetch_add(2, SeqCst);
    (
        a.fetch_nand(3, SeqCst),
        b.fetch_sub(1, SeqCst),
        b.fetch_min(-3, SeqCst),
        a.fetch_update(SeqCst, SeqCst, |n| n.checked_add(1)),
        a.fetch_update(SeqCst, SeqCst, |n| n.checked_add(1)),
        c.fetch_nand(true, SeqCst),
    )
}
pub fn atomic_pointer() -> (bool, u8) {
    let mut n = 4;
    let a = AtomicPtr::new(ptr::null_mut());
    let r = a.compare_exchange(ptr::null_mut(), &mut n, SeqCst, SeqCst);
    (r.is_ok(), unsafe { *a.load(SeqCst) })
}
pub fn atomic_from_a_pointer() -> u32 {
    let mut n = 1;
    unsafe { AtomicU32::from_ptr(&mut n) }.fetch_add(1, SeqCst);
    n
}
pub fn weak_exchange_in_a_loop() -> u8 {
    let (a, b) = (AtomicU8::new(1), Backoff::new());
    while a.compare_exchange_weak(1, 2, SeqCst, SeqCst).is_err() {
        b.snooze()
    }
    a.into_inner()
}
pub fn epoch_failure_returns_the_new_value() -> u128 {
    logged(|l| unsafe {
        let (a, g) = (Atomic::new(l.mark(1)), &epoch::pin());
        match a.compare_exchange(Shared::null(), Owned::new(l.mark(2)), SeqCst, SeqCst, g) {
            Ok(_) => {}
            Err(e) => l.note(e.current.deref().id() + e.new.id()),
        }
        keep(l, a.swap(Owned::new(l.mark(4)), SeqCst, g).into_owned());
        keep(l, a.into_owned());
    })
}
pub fn epoch_success_value() -> bool {
    let (a, g) = (Atomic::<u8>::null(), &epoch::pin());
    a.compare_exchange(Shared::null(), Owned::new(1), SeqCst, SeqCst, g).ok().unwrap().is_null()
}
pub fn epoch_fetch_update() -> (bool, u8) {
    let (a, g) = (Atomic::new(1u8), &epoch::pin());
    let new = Owned::new(2).into_shared(g);
    (a.fetch_update(SeqCst, SeqCst, g, |_| None).is_err(), unsafe {
        *a.fetch_update(SeqCst, SeqCst, g, |_| Some(new)).unwrap().deref()
    })
}
pub fn integer_edges() -> (i8, Option<i8>, i8, u8, i8, i8, u8, u32, u32, i8) {
    let m = std::hint::black_box(i8::MIN);
    (
        m.wrapping_div(-1),
        m.checked_rem(-1),
        m.wrapping_abs(),
        m.unsigned_abs(),
        (-7i8).rem_euclid(m),
        (-7i8).div_euclid(-2),
        m.abs_diff(127),
        m.count_ones(),
        (m + 1).leading_zeros(),
        m.rotate_right(9),
    )
}
pub fn integer_powers() -> (i8, Option<u8>, u8, u8, Option<u8>, u32, u8) {
    (
        (-2i8).pow(7),
        2u8.checked_pow(8),
        3u8.wrapping_pow(7),
        3u8.saturating_pow(7),
        129u8.checked_next_power_of_two(),
        9u8.ilog2(),
        9u8.next_multiple_of(4),
    )
}
pub fn integer_signs() -> (u8, Option<u8>, u8, i8, u8, u32, u32) {
    (
        1u8.wrapping_add_signed(-2),
        1u8.checked_add_signed(-2),
        250u8.saturating_add_signed(9),
        200u8.cast_signed(),
        (-1i8).cast_unsigned(),
        7u8.trailing_ones(),
        0xe0u8.leading_ones(),
    )
}
pub fn integer_constants() -> (u8, i16, u32, usize) {
    (u8::max_value(), std::i16::MIN, <u64>::BITS, core::usize::MAX)
}
pub fn conversions() -> (u32, i64, Option<u8>, bool, u8) {
    let n: Option<u8> = 300u32.try_into().ok();
    (
        u32::from(3u8),
        4i32.into(),
        n,
        u8::try_from(-1i32).is_err(),
        usize::try_from(3u64).unwrap() as u8,
    )
}
pub fn orderings() -> (u8, bool, bool) {
    use std::cmp::Ordering::*;
    (
        match 1u8.cmp(&2) {
            Less => 1,
            Equal => 2,
            Greater => 3,
        },
        3i8.cmp(&3) == Equal,
        4u8.cmp(&2).is_gt(),
    )
}
pub fn ranges() -> u128 {
    logged(|l| {
        for n in (1..9).step_by(3).rev() {
            l.note(n)
        }
        for n in (1..=8).rev().step_by(3) {
            l.note(n)
        }
        for n in 254..=255u8 {
            l.note(n - 250)
        }
        for n in (3..3).rev() {
            l.note(n)
        }
        for n in 7.. {
            if n > 8 {
                break;
            }
            l.note(n)
        }
    })
}
pub fn open_range_overflows() -> u8 {
    for n in 254u8.. {
        if n == 255 {
            return n;
        }
    }
    0
}
pub fn range_as_a_value() -> (Option<u8>, u8, bool, usize) {
    let mut r = 1..4u8;
    (r.next(), r.start, (1..=3).contains(&3), (2..7usize).len())
}
pub fn equality_by_method() -> (bool, bool) {
    (1u8.eq(&1), Some(1).ne(&None))
}
pub fn maybe_uninit_in_a_variable() -> (u8, (u8, bool)) {
    let (a, b) = (MaybeUninit::new(1), MaybeUninit::new((2, true)));
    unsafe { (*a.assume_init_ref(), b.assume_init_read()) }
}
pub fn first_element_of_a_variable() -> (u8, [u8; 2], u8) {
    let (a, mut b, c) = ([1, 2], [3, 4], [5u8, 6]);
    unsafe {
        *b.as_mut_ptr() = 7;
        (*a.as_ptr(), b, *(&c as *const [u8; 2] as *const u8))
    }
}
pub fn cast_between_a_value_and_its_cells() -> (u8, u8) {
    let (a, b) = (1u8, MaybeUninit::new(2u8));
    unsafe {
        ((*(&raw const a).cast::<MaybeUninit<u8>>()).assume_init(), *(&raw const b).cast::<u8>())
    }
}
