//! Cells, and values spread over them as `support/lang/layout.v` has it.

use super::search::{Halt, Run, Trail};
use super::value::{Address, Value};
use crate::core::{Constant, Program, Shape, sides};
use crate::resolve::DefId;
use crate::types::{Head, Memo, Ty};

/// A run that allocates more cells at once is given up.
const LARGEST: i64 = 1 << 14;

const OUTSIDE: Halt = Halt::Fault("it uses memory that is freed, or outside its allocation", None);

/// The layouts of types without parameters.
pub struct Types<'a> {
    pub program: &'a Program,
    owner: DefId,
    sizes: Memo<Ty, Option<i64>>,
}

impl<'a> Types<'a> {
    pub fn new(program: &'a Program, owner: DefId) -> Self {
        Self { program, owner, sizes: Memo::default() }
    }

    pub fn shape(&self, ty: &Ty) -> Shape {
        self.program.shape(ty, self.owner)
    }

    pub fn fields(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        self.program.field_types(ty, variant, self.owner)
    }

    pub fn show(&self, ty: &Ty) -> String {
        self.program.show(ty, self.owner)
    }

    pub fn size(&self, ty: &Ty) -> Run<i64> {
        let size = || self.program.size(ty, self.owner).and_then(|it| it.try_into().ok());
        self.sizes.get(ty, size).flatten().filter(|it| *it <= LARGEST).ok_or(Halt::Abandoned)
    }

    pub fn offset(&self, ty: &Ty, variant: usize, index: usize) -> Run<i64> {
        self.fields(ty, variant)[..index].iter().map(|field| self.size(field)).sum()
    }

    /// As programs and assertions write it.
    pub fn named_offset(&self, ty: &Ty, index: usize) -> Constant {
        self.program.offset(ty, 0, index, self.owner)
    }

    pub fn reachable(&self, roots: &[Ty]) -> Vec<Ty> {
        let mut all = self.program.reachable(roots, self.owner, |_| true);
        all.extend(all.clone().iter().map(|ty| self.program.content(ty, self.owner)));
        all
    }

    pub fn is_list(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| self.program[adt].model.is_list)
    }

    /// The cells of a value.
    fn spread<'v>(&self, ty: &Ty, value: &Value<'v>, cells: &mut Vec<Value<'v>>) -> Run<()> {
        let all = |types: &[Ty], value: &Value<'v>, cells: &mut Vec<Value<'v>>| {
            types
                .iter()
                .zip(value.fields(types.len())?)
                .try_for_each(|(ty, it)| self.spread(ty, &it, cells))
        };
        match self.shape(ty) {
            Shape::Scalar => cells.push(value.clone()),
            Shape::Product(types) => all(&types, value, cells)?,
            Shape::Cells(_) => cells.extend(value.elements()),
            Shape::Array(element, _) => {
                value.elements().iter().try_for_each(|it| self.spread(&element, it, cells))?
            }
            Shape::Sum(variants) => {
                let (end, (index, fields)) =
                    (cells.len() + self.size(ty)? as usize, value.which(variants.len())?);
                cells.extend(sides(index, variants.len()).map(Value::bool));
                all(&variants[index], fields, cells)?;
                cells.resize(end, Value::Uninitialised);
            }
            Shape::Slice(_) | Shape::Abstract => return Err(Halt::Abandoned),
        }
        Ok(())
    }

    pub fn cells<'v>(&self, ty: &Ty, value: &Value<'v>) -> Run<Vec<Value<'v>>> {
        let mut cells = Vec::new();
        self.spread(ty, value, &mut cells).map(|()| cells)
    }

    /// The value in these cells, of which there are enough.
    pub fn gather<'v>(&self, ty: &Ty, cells: &[Value<'v>], trail: &mut Trail) -> Run<Value<'v>> {
        let all = |types: &[Ty], mut start: usize, trail: &mut Trail| {
            let each = |ty: &Ty| {
                let own = &cells[start..];
                start += self.size(ty)? as usize;
                self.gather(ty, own, trail)
            };
            types.iter().map(each).collect::<Run<Vec<_>>>()
        };
        Ok(match self.shape(ty) {
            Shape::Scalar => initialised(&cells[0])?,
            Shape::Product(types) => Value::tuple(all(&types, 0, trail)?),
            Shape::Cells(_) => Value::array(cells[..self.size(ty)? as usize].to_vec()),
            Shape::Array(element, length) => {
                Value::array(all(&vec![element; length_of(&length)?], 0, trail)?)
            }
            Shape::Sum(variants) => {
                let (count, mut index) = (variants.len(), 0);
                while index + 1 < count
                    && trail.branch(initialised(&cells[index])?.number()?, None)?
                {
                    index += 1;
                }
                Value::tuple(all(&variants[index], (index + 1).min(count - 1), trail)?)
                    .variant(index, count)
            }
            Shape::Slice(_) | Shape::Abstract => return Err(Halt::Abandoned),
        })
    }
}

pub fn length_of(constant: &Ty) -> Run<usize> {
    let Head::Const(length) = &constant.head else { return Err(Halt::Abandoned) };
    length.try_into().ok().filter(|it| *it <= LARGEST as usize).ok_or(Halt::Abandoned)
}

pub fn initialised<'v>(cell: &Value<'v>) -> Run<Value<'v>> {
    match cell {
        Value::Uninitialised => Err(Halt::Fault("it reads memory that is not initialised", None)),
        value => Ok(value.clone()),
    }
}

#[derive(Default)]
pub struct Memory<'a> {
    /// `None` for a cell that is freed.
    blocks: Vec<Vec<Option<Value<'a>>>>,
}

impl<'a> Memory<'a> {
    pub fn allocate(&mut self, cells: Vec<Value<'a>>) -> Address {
        self.blocks.push(cells.into_iter().map(Some).collect());
        Address { block: self.blocks.len() - 1, offset: 0 }
    }

    pub fn reserve(&mut self, count: i64) -> Run<Address> {
        let count =
            usize::try_from(count).ok().filter(|_| count <= LARGEST).ok_or(Halt::Abandoned)?;
        Ok(self.allocate(vec![Value::Uninitialised; count]))
    }

    fn slot(&mut self, at: Address) -> Run<&mut Option<Value<'a>>> {
        let offset = usize::try_from(at.offset).map_err(|_| OUTSIDE)?;
        self.blocks.get_mut(at.block).and_then(|block| block.get_mut(offset)).ok_or(OUTSIDE)
    }

    pub fn cell(&mut self, at: Address) -> Run<&mut Value<'a>> {
        self.slot(at)?.as_mut().ok_or(OUTSIDE)
    }

    pub fn read(&mut self, at: Address, count: i64) -> Run<Vec<Value<'a>>> {
        (0..count).map(|index| self.cell(at.plus(index)).cloned()).collect()
    }

    pub fn write(&mut self, at: Address, cells: Vec<Value<'a>>) -> Run<()> {
        (0..)
            .zip(cells)
            .try_for_each(|(index, value)| self.cell(at.plus(index)).map(|cell| *cell = value))
    }

    /// Frees the cells, and gives what was in them.
    pub fn take(&mut self, at: Address, count: i64) -> Run<Vec<Value<'a>>> {
        (0..count).map(|index| self.slot(at.plus(index))?.take().ok_or(OUTSIDE)).collect()
    }
}
