//! Tags in the low bits of a pointer. HeapLang's pointers have no bits, so a table gives a name to
//! each pointer with each tag. That name is the tagged pointer, and also its address as a `usize`.
//! Names can be compared and exchanged, and any other use of one is stuck.

use primitive::same;
use std::sync::atomic::AtomicPtr;

static TABLE: AtomicPtr<()> = AtomicPtr::new(primitive::null());

/// Bits are kept in this type, since operators on a `usize` may come here.
type Bits = u128;

#[derive(Clone, Copy)]
struct Key { pointer: *const (), tag: Bits }

#[derive(Clone, Copy)]
struct Entry { key: Key, room: Bits, kind: u64 }

#[library = "tag_name()"] #[tags] fn name<N>(table: &AtomicPtr<()>, entry: Entry) -> N {}
#[library = "tag_entry()"] #[tags] fn find<N>(table: &AtomicPtr<()>, name: N) -> Option<Entry> {}

/// A power of two that the address of every `T` is a multiple of.
#[primitive] fn room<T>() -> Bits {}
/// A number that tells types apart.
#[primitive] fn kind<T>() -> u64 {}
/// Says that the program puts tags in this kind of pointer.
#[primitive] pub(crate) fn note_tags<P>() {}
#[primitive] pub(crate) fn may_be_tagged<P>() -> bool {}

fn key<T>(pointer: *const T) -> Key {
    find(&TABLE, pointer).map_or(Key { pointer: same(pointer), tag: 0 }, |entry| entry.key)
}

fn entry<T>(key: Key) -> Entry {
    note_tags::<*const T>();
    // What is in doubt of a comparison of pointers is in doubt of their addresses.
    let pointer: *const T = same(key.pointer);
    assert!(pointer == pointer);
    Entry { key, room: room::<T>(), kind: kind::<T>() }
}

/// A struct and its first cell are one pointer in the model, and need not have one address.
fn named<T, N: Copy>(key: Key) -> N {
    let name: N = name(&TABLE, entry::<T>(key));
    assert!(key.pointer.is_null() || find(&TABLE, name).unwrap().kind == kind::<T>());
    name
}

fn pointer<T>(key: Key) -> *mut T { if key.tag == 0 { same(key.pointer) } else { named::<T, _>(key) } }

pub(crate) fn tag<T>(pointer: *const T) -> usize { same(key(pointer).tag) }
pub(crate) fn without_tag<T>(pointer: *mut T) -> *mut T { same(key(pointer).pointer) }
/// Panics if the pointer has a tag.
pub(crate) fn aligned<T>(pointer: *const T) -> *const T {
    if may_be_tagged::<*const T>() { assert!(key(pointer).tag == 0); }
    pointer
}
pub(crate) fn with_tag<T>(old: *const T, tag: usize) -> *mut T {
    assert!(same::<_, Bits>(tag) < room::<T>());
    pointer(Key { tag: same(tag), ..key(old) })
}

/// That of a null pointer is a plain number.
pub(crate) fn address<T>(pointer: *const T) -> usize {
    let key = key(pointer);
    if key.pointer.is_null() { same(key.tag) } else { named::<T, _>(key) }
}

pub(crate) fn from_address<T>(address: usize) -> *mut T {
    if wide(address) == 0 { return primitive::null(); }
    let Some(entry) = find(&TABLE, address) else { return with_tag(primitive::null::<T>(), address) };
    // The model has no bytes, so the pointer cannot come back at another type.
    assert!(entry.kind == kind::<T>());
    pointer(entry.key)
}

/// The operand that is an address, if one is, and the other.
fn operands(a: usize, b: usize) -> Option<(Entry, Bits)> {
    match find(&TABLE, a) {
        Some(entry) => Some((entry, same(b))),
        None => Some((find(&TABLE, b)?, same(a))),
    }
}

fn retagged(entry: Entry, tag: Bits) -> usize {
    assert!(tag < entry.room);
    name(&TABLE, Entry { key: Key { tag, ..entry.key }, ..entry })
}

fn wide(number: usize) -> Bits { same(number) }

pub(crate) fn and(a: usize, b: usize) -> usize {
    let Some((entry, mask)) = operands(a, b) else { return same(wide(a) & wide(b)) };
    if mask < entry.room { return same(entry.key.tag & mask); }
    assert!(mask | (entry.room - 1) == wide(usize::MAX));
    retagged(entry, entry.key.tag & mask)
}

pub(crate) fn or(a: usize, b: usize) -> usize {
    let Some((entry, bits)) = operands(a, b) else { return same(wide(a) | wide(b)) };
    retagged(entry, entry.key.tag | bits)
}

pub(crate) fn xor(a: usize, b: usize) -> usize {
    let Some((entry, bits)) = operands(a, b) else { return same(wide(a) ^ wide(b)) };
    retagged(entry, entry.key.tag ^ bits)
}

/// The model does not lay different types out as rustc does.
pub(crate) fn equal(a: usize, b: usize) -> bool {
    if let (Some(a), Some(b)) = (find(&TABLE, a), find(&TABLE, b)) { assert!(a.kind == b.kind); }
    wide(a) == wide(b)
}

pub(crate) fn unequal(a: usize, b: usize) -> bool { !equal(a, b) }
