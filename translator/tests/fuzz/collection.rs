//! `Vec`, `VecDeque`, slices and iterators over them.

use crate::generator::Generator;
use crate::scope::Access;
use crate::types::Ty;

/// Steps that keep the length at two or more. `@` is the collection, and `#` a new element.
const OF_VECTORS: [&str; 9] = [
    "@.push(#)",
    "@.insert(1, #)",
    "@[1] = #",
    "@.push(#); l.see(&@.remove(0))",
    "@.push(#); l.see(&@.swap_remove(0))",
    "@.push(#); l.see(&@.pop())",
    "@.truncate(2)",
    "@.swap(0, 1)",
    "@[..2].reverse()",
];
const OF_DEQUES: [&str; 7] = [
    "@.push_back(#)",
    "@.push_front(#)",
    "@[1] = #",
    "@.push_back(#); l.see(&@.pop_front())",
    "@.push_front(#); l.see(&@.pop_back())",
    "l.see(@.front().unwrap())",
    "l.see(&@.get(2).map(|it| it.digest()))",
];

/// What becomes of a collection at the end.
const ENDS: [&str; 7] = [
    "l.see(&@.len())",
    "@.clear()",
    "for it in @ { l.see(&it); }",
    "for it in &@ { l.see(it); }",
    "l.see(&@.into_iter().nth(1))",
    "for (at, it) in @.into_iter().rev().enumerate().take(2) { l.see(&(at, it)); }",
    "l.see(&*@.into_iter().skip(1).map(|it| l.at(5, it)).collect::<Box<[_]>>())",
];

/// What is done with a slice that is not empty.
const OF_SLICES: [&str; 7] = [
    "l.see(&@[1..])",
    "if let [first, rest @@ ..] = &@[..] { l.see(first); l.see(rest); }",
    "match &@[..] { [_, .., last] => l.see(last), all => l.see(&all.len()) }",
    "l.see(@.split_at(1).1)",
    "l.see(&@.iter().zip(&TABLE).map(|(a, b)| a.then_digest(b)).fold(0, |a, b| a ^ b))",
    "l.see(&@.iter().position(|it| it.digest() % 2 == 0))",
    "l.see(&@.iter().filter(|it| l.at(6, it.digest() > 2)).count())",
];

impl Generator {
    /// A collection's whole life.
    pub fn collection(&mut self) -> String {
        let (name, element) = (self.name("c"), self.ty());
        let (start, steps) = match self.random.chance(60) {
            true => ("let mut @ = vec![#, #]", &OF_VECTORS[..]),
            false => {
                ("let mut @ = VecDeque::new(); @.push_back(#); @.push_front(#)", &OF_DEQUES[..])
            }
        };
        let mut lines = vec![start];
        lines.extend((0..self.random.below(3)).map(|_| self.random.pick(steps)));
        lines.push(self.random.pick(&ENDS));
        let template = lines.join(";\n").replace('@', &name);
        let mut parts = template.split('#');
        let mut text = parts.next().unwrap().to_string();
        for part in parts {
            text += &(self.expr(&element) + part);
        }
        format!("{{\n{text};\n}}\n")
    }

    pub fn slicing(&mut self) -> String {
        let place = self.place(Access::Read, |it| matches!(it, Ty::Array(..)));
        let array = place.map_or("TABLE".into(), |place| place.text);
        let parts = self.random.pick(&OF_SLICES).split("@@").map(|it| it.replace('@', &array));
        Vec::from_iter(parts).join("@") + ";\n"
    }
}
