//! Operators, `Index` and orders on types of one's own.
use crate::log::{Log, Mark, logged};
use std::cmp::{Ordering, Reverse};
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Neg, Not, Shl};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point(i8, i8);
impl Add for Point { type Output = Self; fn add(self, other: Self) -> Self { Self(self.0 + other.0, self.1 + other.1) } }
impl Mul<Point> for i8 { type Output = Point; fn mul(self, it: Point) -> Point { Point(self * it.0, self * it.1) } }
impl Shl<u8> for &Point { type Output = i8; fn shl(self, by: u8) -> i8 { self.0 << by } }
impl Neg for Point { type Output = Self; fn neg(self) -> Self { Self(-self.0, -self.1) } }
impl Not for Point { type Output = bool; fn not(self) -> bool { self.0 == 0 } }
impl AddAssign<i8> for Point { fn add_assign(&mut self, n: i8) { self.1 += n } }
impl<'a> Add for Mark<'a> { type Output = u8; fn add(self, other: Self) -> u8 { self.0.at(9, 0) } }

fn twice<T: Add<Output = T> + Copy>(value: T) -> T { value + value }
fn larger<T: PartialOrd>(a: T, b: T) -> T { if a > b { a } else { b } }

pub fn arithmetic() -> (Point, i8, bool) { let mut p = 2i8 * -(Point(1, 2) + Point(3, 4)); p += 1; (p, &p << 1, !p) }
pub fn generic() -> (u8, Point, bool, Point) { (twice(3), twice(Point(1, 2)), larger(false, true), larger(Point(1, 2), Point(1, 1))) }
pub fn generic_overflow() -> u8 { twice(200) }
pub fn operands_are_moved() -> u128 { logged(|log| { let (a, b) = (log.mark(1), log.mark(2)); log.note(a + b + 3) }) }
pub fn the_place_comes_first() -> u128 { logged(|log| { let mut all = [Point(0, 0)]; all[log.at(1, 0)] += log.at(2, 1) }) }

struct Grid<'a>(&'a Log, [u8; 4]);
impl Index<(usize, usize)> for Grid<'_> { type Output = u8; fn index(&self, (a, b): (usize, usize)) -> &u8 { self.0.at(1, &self.1[a * 2 + b]) } }
impl IndexMut<(usize, usize)> for Grid<'_> { fn index_mut(&mut self, (a, b): (usize, usize)) -> &mut u8 { self.0.at(2, &mut self.1[a * 2 + b]) } }

pub fn indexing() -> u128 { logged(|log| { let mut grid = Box::new(Grid(log, [4; 4])); grid[(1, 0)] += log.at(3, 1); log.note(grid[(1, 0)]) }) }

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shape { Dot, Line(u8), Area { width: u8, height: u8 } }
#[derive(PartialEq, PartialOrd)]
enum Level { High = 2, Low = 1 }
#[derive(PartialEq)]
struct Partial(u8);
impl PartialOrd for Partial { fn partial_cmp(&self, other: &Self) -> Option<Ordering> { (self.0 == other.0).then_some(Ordering::Equal) } }

pub fn derived() -> [bool; 5] {
    [Shape::Dot < Shape::Line(0), Shape::Line(2) <= Shape::Line(1), Shape::Area { width: 1, height: 2 } > Shape::Area { width: 1, height: 1 },
     Shape::Area { width: 0, height: 0 }.cmp(&Shape::Dot).is_gt(), Level::High > Level::Low]
}
pub fn tuples_and_options() -> [bool; 6] { [(1, 2) < (1, 3), (2, 0) <= (1, 9), None < Some(0), Some(2) >= Some(2), () < (), Reverse(1) > Reverse(2)] }
pub fn a_partial_order() -> [bool; 4] { [Partial(1) < Partial(2), Partial(1) >= Partial(2), (Partial(1), 0) < (Partial(2), 1), Some(Partial(1)) <= Some(Partial(1))] }
pub fn extremes() -> (Point, Point, Option<u8>) { (Point(1, 5).max(Point(2, 0)), std::cmp::min(Point(1, 5), Point(1, 4)), Some(9).clamp(None, Some(3))) }

#[derive(Clone, Copy, PartialEq, PartialOrd)]
#[repr(u128)]
enum Wide { Small = 1, Large = u128::MAX }
pub fn order_of_wide_tags() -> bool { Wide::Small < Wide::Large }

struct Key;
impl std::ops::Index<Key> for Vec<i8> { type Output = u8; fn index(&self, _: Key) -> &u8 { &7 } }
impl std::ops::Index<Key> for [i8] { type Output = u8; fn index(&self, _: Key) -> &u8 { &8 } }
pub fn own_index_of_a_vector() -> (u8, u8, i8) { let all = vec![1i8]; (all[Key], all[..][Key], all[0]) }
