//! Memory is allocated as values of the type that the function casts its pointer to.

use primitive::same;
use std::mem::{align_of, size_of};

#[derive(Clone, PartialEq, Eq)]
pub struct LayoutError {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout { size: usize, align: usize }

impl Layout {
    pub fn new<T>() -> Self { Self { size: size_of::<T>(), align: align_of::<T>() } }
    pub fn array<T>(count: usize) -> Result<Self, LayoutError> {
        Self::fitting(primitive::multiply(size_of::<T>(), count), align_of::<T>())
    }
    pub fn from_size_align(size: usize, align: usize) -> Result<Self, LayoutError> {
        if align.is_power_of_two() { Self::fitting(size, align) } else { Err(LayoutError {}) }
    }
    pub fn from_size_align_unchecked(size: usize, align: usize) -> Self { Self::from_size_align(size, align).unwrap() }
    pub fn size(&self) -> usize { self.size }
    pub fn align(&self) -> usize { self.align }

    fn fitting(size: usize, align: usize) -> Result<Self, LayoutError> {
        if primitive::add(size, align) <= isize::MAX as usize + 1 { Ok(Self { size, align }) } else { Err(LayoutError {}) }
    }
}

#[primitive = "allocate_bytes"] #[assumes = "enough_memory"] pub fn alloc(layout: Layout) -> *mut u8 {}
#[primitive = "allocate_zeros"] #[assumes = "enough_memory"] pub fn alloc_zeroed(layout: Layout) -> *mut u8 {}
#[primitive = "free_bytes"] #[frees] pub fn dealloc(pointer: *mut u8, layout: Layout) {}
pub fn handle_alloc_error(layout: Layout) -> ! { panic!() }

#[library = "buffer_reserve"] fn reserve<T>(count: usize) -> *mut T {}
#[library = "buffer_free"] fn free<T>(start: *mut T, count: usize) {}

fn count<T>(layout: Layout) -> usize {
    assert!(layout.size != 0 && align_of::<T>() <= layout.align);
    layout.size / size_of::<T>()
}

fn allocate_elements<T>(layout: Layout) -> *mut u8 { same(reserve::<T>(count::<T>(layout))) }
fn free_elements<T>(start: *mut u8, layout: Layout) { free::<T>(same(start), count::<T>(layout)) }
fn allocate_zeros<T>(layout: Layout) -> *mut u8 {
    let count = count::<T>(layout);
    let start = reserve::<T>(count);
    for index in 0..count { primitive::write_zeros(start.add(index)) }
    same(start)
}
