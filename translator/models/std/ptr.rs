use primitive::{coincide, overwrite, same};
use std::mem::MaybeUninit;

#[as_macro] pub fn addr_of() {}
#[as_macro] pub fn addr_of_mut() {}

pub fn null<T>() -> *const T { primitive::null() }
pub fn null_mut<T>() -> *mut T { primitive::null() }
pub fn from_ref<T>(target: &T) -> *const T { target }
pub fn from_mut<T>(target: &mut T) -> *mut T { target }
pub fn eq<T>(a: *const T, b: *const T) -> bool { a == b }
pub fn read<T>(pointer: *const T) -> T { *pointer }
pub fn write<T>(pointer: *mut T, value: T) { overwrite(pointer, value) }
pub fn replace<T>(pointer: *mut T, value: T) -> T { std::mem::replace(&mut *pointer, value) }
pub fn swap<T>(a: *mut T, b: *mut T) { std::mem::swap(&mut *a, &mut *b) }
pub fn copy_nonoverlapping<T>(from: *const T, to: *mut T, count: usize) {
    for index in 0..count {
        assert!(!coincide(from.add(index), to) && !coincide(from, to.add(index)));
        overwrite(to.add(index).cast::<MaybeUninit<T>>(), *from.add(index).cast());
    }
}
pub fn copy<T>(from: *const T, to: *mut T, count: usize) {
    let mut cells = Vec::<MaybeUninit<T>>::new();
    for index in 0..count { cells.push(*from.add(index).cast()); }
    for index in 0..count { overwrite(to.add(index).cast::<MaybeUninit<T>>(), cells[index]); }
}
// To other threads a volatile access is a plain one, so a race on it is stuck.
pub fn read_volatile<T>(pointer: *const T) -> T { *pointer }
pub fn write_volatile<T>(pointer: *mut T, value: T) { overwrite(pointer, value) }
pub fn slice_from_raw_parts<T>(start: *const T, length: usize) -> *const [T] { slice_from_raw_parts_mut(same(start), length) }
pub fn slice_from_raw_parts_mut<T>(start: *mut T, length: usize) -> *mut [T] { same((start, length)) }
pub fn drop_in_place<T>(pointer: *mut T) { primitive::drop_in_place(pointer) }

impl<T> *const T {
    #[primitive] pub fn is_null(self) -> bool {}
    #[primitive = "cast"] pub fn cast<U>(self) -> *const U {}
    pub fn as_ref(self) -> Option<&'static T> { if self.is_null() { None } else { Some(&*self) } }
    #[tags] pub fn addr(self) -> usize { tags::address(self) }
    #[tags] pub fn with_addr(self, address: usize) -> Self { tags::from_address(address) }
    #[tags] pub fn map_addr<F: FnOnce(usize) -> usize>(self, f: F) -> Self { self.with_addr(f(self.addr())) }
    pub fn read(self) -> T { *self }
    pub fn offset(self, count: isize) -> Self { primitive::offset(self, count) }
    pub fn add(self, count: usize) -> Self { self.offset(same(count)) }
    pub fn sub(self, count: usize) -> Self { self.offset(primitive::subtract(0, same(count))) }
    pub fn read_volatile(self) -> T { *self }
    pub fn cast_mut(self) -> *mut T { same(self) }
}
impl<T> Copy for *const T {}
impl<T> Eq for *const T {}
impl<T> Clone for *const T { fn clone(&self) -> Self { *self } }
impl<T> Default for *const T { fn default() -> Self { null_mut() } }
impl<T> PartialEq for *const T { fn eq(&self, other: &Self) -> bool { *self == *other } }

impl<T> *mut T {
    #[primitive] pub fn is_null(self) -> bool {}
    #[primitive = "cast"] pub fn cast<U>(self) -> *mut U {}
    pub fn as_ref(self) -> Option<&'static T> { if self.is_null() { None } else { Some(&*self) } }
    #[tags] pub fn addr(self) -> usize { tags::address(self) }
    #[tags] pub fn with_addr(self, address: usize) -> Self { tags::from_address(address) }
    #[tags] pub fn map_addr<F: FnOnce(usize) -> usize>(self, f: F) -> Self { self.with_addr(f(self.addr())) }
    pub fn read(self) -> T { *self }
    pub fn offset(self, count: isize) -> Self { primitive::offset(self, count) }
    pub fn add(self, count: usize) -> Self { self.offset(same(count)) }
    pub fn sub(self, count: usize) -> Self { self.offset(primitive::subtract(0, same(count))) }
    pub fn read_volatile(self) -> T { *self }
    pub fn write_volatile(self, value: T) { overwrite(self, value) }
    pub fn copy_from_nonoverlapping(self, from: *const T, count: usize) { copy_nonoverlapping(from, self, count) }
    pub fn cast_const(self) -> *const T { self }
    pub fn as_mut(self) -> Option<&'static mut T> { if self.is_null() { None } else { Some(&mut *self) } }
    pub fn write(self, value: T) { overwrite(self, value) }
    pub fn replace(self, value: T) -> T { replace(self, value) }
    pub fn swap(self, other: Self) { swap(self, other) }
    pub fn drop_in_place(self) { drop_in_place(self) }
}
impl<T> Copy for *mut T {}
impl<T> Eq for *mut T {}
impl<T> Clone for *mut T { fn clone(&self) -> Self { *self } }
impl<T> Default for *mut T { fn default() -> Self { null_mut() } }
impl<T> PartialEq for *mut T { fn eq(&self, other: &Self) -> bool { *self == *other } }

impl<T> *const [T] { pub fn len(self) -> usize { std::slice::length::<T>(same(self)) } }
impl<T> *mut [T] { pub fn len(self) -> usize { std::slice::length::<T>(same(self)) } }

#[raw]
#[exact]
pub struct NonNull<T> { target: &'static mut T }

impl<T> NonNull<T> {
    pub fn new(pointer: *mut T) -> Option<Self> { if pointer.is_null() { None } else { Some(same(pointer)) } }
    pub fn new_unchecked(pointer: *mut T) -> Self { Self::new(pointer).unwrap() }
    #[frees] pub fn dangling() -> Self { same(primitive::nowhere::<T>()) }
    pub fn from_ref(target: &T) -> Self { same(target) }
    pub fn from_mut(target: &mut T) -> Self { same(target) }
    pub fn as_ptr(self) -> *mut T { self.target }
    pub fn as_ref(&self) -> &T { self.target }
    pub fn as_mut(&mut self) -> &mut T { self.target }
    pub fn cast<U>(self) -> NonNull<U> { same(self.as_ptr().cast::<U>()) }
    pub fn add(self, count: usize) -> Self { same(self.as_ptr().add(count)) }
    pub fn read(self) -> T { *self.target }
    pub fn replace(self, value: T) -> T { replace(self.target, value) }
    pub fn write(self, value: T) { overwrite(self.target, value) }
    pub fn drop_in_place(self) { drop_in_place(self.target) }
}
impl<T> Copy for NonNull<T> {}
impl<T> Eq for NonNull<T> {}
impl<T> Clone for NonNull<T> { fn clone(&self) -> Self { *self } }
impl<T> PartialEq for NonNull<T> { fn eq(&self, other: &Self) -> bool { self.as_ptr() == other.as_ptr() } }
impl<T> From<&T> for NonNull<T> { fn from(target: &T) -> Self { same(target) } }
impl<T> From<&mut T> for NonNull<T> { fn from(target: &mut T) -> Self { same(target) } }

/// The model has no order on addresses.
macro_rules! unordered {
    ($($pointer:ty),*) => {$(impl<T> PartialOrd for $pointer {} impl<T> Ord for $pointer {})*};
}
unordered!(*const T, *mut T, NonNull<T>);
