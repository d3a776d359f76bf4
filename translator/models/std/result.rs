#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[exact]
pub enum Result<T, E> { Ok(T), Err(E) }

impl<T, E> Result<T, E> {
    pub fn is_ok(&self) -> bool { match *self { Ok(_) => true, Err(_) => false } }
    pub fn is_err(&self) -> bool { match *self { Ok(_) => false, Err(_) => true } }
    pub fn is_ok_and<F: FnOnce(T) -> bool>(self, test: F) -> bool { match self { Ok(x) => test(x), Err(_) => false } }
    pub fn is_err_and<F: FnOnce(E) -> bool>(self, test: F) -> bool { match self { Ok(_) => false, Err(e) => test(e) } }
    pub fn ok(self) -> Option<T> { match self { Ok(x) => Some(x), Err(_) => None } }
    pub fn err(self) -> Option<E> { match self { Ok(_) => None, Err(e) => Some(e) } }
    pub fn as_ref(&self) -> Result<&T, &E> { match self { Ok(x) => Ok(x), Err(e) => Err(e) } }
    pub fn as_mut(&mut self) -> Result<&mut T, &mut E> { match self { Ok(x) => Ok(x), Err(e) => Err(e) } }
    pub fn unwrap(self) -> T { match self { Ok(x) => x, Err(_) => panic!() } }
    pub fn expect(self, message: &str) -> T { self.unwrap() }
    pub fn unwrap_unchecked(self) -> T { self.unwrap() }
    pub fn unwrap_err(self) -> E { match self { Ok(_) => panic!(), Err(e) => e } }
    pub fn expect_err(self, message: &str) -> E { self.unwrap_err() }
    pub fn unwrap_or(self, default: T) -> T { match self { Ok(x) => x, Err(_) => default } }
    pub fn unwrap_or_else<F: FnOnce(E) -> T>(self, f: F) -> T { match self { Ok(x) => x, Err(e) => f(e) } }
    pub fn unwrap_or_default(self) -> T where T: Default { match self { Ok(x) => x, Err(_) => T::default() } }
    pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Result<U, E> { match self { Ok(x) => Ok(f(x)), Err(e) => Err(e) } }
    pub fn map_err<U, F: FnOnce(E) -> U>(self, f: F) -> Result<T, U> { match self { Ok(x) => Ok(x), Err(e) => Err(f(e)) } }
    pub fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U { match self { Ok(x) => f(x), Err(_) => default } }
    pub fn map_or_else<U, D: FnOnce(E) -> U, F: FnOnce(T) -> U>(self, default: D, f: F) -> U {
        match self { Ok(x) => f(x), Err(e) => default(e) }
    }
    pub fn inspect<F: FnOnce(&T)>(self, f: F) -> Self { if let Ok(x) = &self { f(x); } self }
    pub fn inspect_err<F: FnOnce(&E)>(self, f: F) -> Self { if let Err(e) = &self { f(e); } self }
    pub fn and<U>(self, other: Result<U, E>) -> Result<U, E> { match self { Ok(_) => other, Err(e) => Err(e) } }
    pub fn and_then<U, F: FnOnce(T) -> Result<U, E>>(self, f: F) -> Result<U, E> {
        match self { Ok(x) => f(x), Err(e) => Err(e) }
    }
    pub fn or<U>(self, other: Result<T, U>) -> Result<T, U> { match self { Ok(x) => Ok(x), Err(_) => other } }
    pub fn or_else<U, F: FnOnce(E) -> Result<T, U>>(self, f: F) -> Result<T, U> {
        match self { Ok(x) => Ok(x), Err(e) => f(e) }
    }
}

impl<T, E> Result<&T, E> {
    pub fn copied(self) -> Result<T, E> where T: Copy { self.map(|x| *x) }
    pub fn cloned(self) -> Result<T, E> where T: Clone { self.map(T::clone) }
}

impl<T, E> Result<Option<T>, E> {
    pub fn transpose(self) -> Option<Result<T, E>> { match self { Ok(x) => x.map(Ok), Err(e) => Some(Err(e)) } }
}
