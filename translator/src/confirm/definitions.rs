//! Questions about a struct or an enum: its destructor, its fields and its discriminants.

use quote::ToTokens;
use syn::spanned::Spanned;

use super::VOCABULARY;
use super::copy::Copy;
use super::describe::{Describer, head_of, shape};
use crate::core::{Measure, Program};
use crate::diagnostic::Diagnostic;
use crate::expand::crate_number;
use crate::resolve::{DefId, Expanded};
use crate::source::words;
use crate::text::Site;
use crate::types::{Head, Ty};

/// Where the type can be named: before it, or before the call of the macro that defines it.
pub fn place_beside(program: &Program, adt: DefId) -> Option<Site> {
    let def = &program[adt];
    let Some(expansion) = def.site.outermost_expansion() else { return def.start() };
    let (Expanded::Items(scope, start) | Expanded::Statements(_, scope, start)) =
        program.expansion(expansion.call)?.ok()?
    else {
        return None;
    };
    let bounds = def
        .generics
        .map(|it| quote::quote!(#it).into_iter().chain(it.where_clause.to_token_stream()));
    let has_home = words(bounds?.collect()).iter().any(|word| crate_number(word).is_some());
    (scope == def.scope && !has_home).then_some(start)
}

pub fn ask(program: &Program, adt: DefId, copy: &mut Copy, describer: &mut Describer) {
    let (def, ty) = (&program[adt], Ty::applied(Head::Adt(adt), program.identity(adt)));
    let (Some(start), Some(generics)) = (place_beside(program, adt), def.generics) else { return };
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let [parameters, arguments, bounds] =
        [parameters.to_token_stream(), arguments.to_token_stream(), bounds.to_token_stream()];
    let name = &def.name;
    let implement = |interface: &str, members: &str| {
        format!("impl {parameters} {interface} for r#{name} {arguments} {bounds} {{ {members} }}")
    };

    // rustc reports one conflict for each trait, so each type gets a trait of its own.
    let (has_destructor, drop) =
        (program.drop_impl(&ty).is_some(), format!("{VOCABULARY}::core::ops::Drop"));
    let (interface, message) = match has_destructor {
        true => (
            format!("trait __Hocap: {drop} {{}}"),
            format!("hocap sees a destructor of `{name}`, and rustc does not"),
        ),
        false => (
            format!("trait __Hocap {{}} impl<T: {drop}> __Hocap for T {{}}"),
            format!("`{name}` has a destructor that hocap does not see"),
        ),
    };
    let doubt = Diagnostic::at(def.site, message)
        .help("write `impl Drop` out, in no macro and no included file");
    let question = format!("const _: () = {{ {interface} {} }}; ", implement("__Hocap", ""));
    copy.insert_before(start, question, Some(doubt));

    let parameters = program.generics(adt);
    let parts = parameters.parameters.iter().map(|it| match it.constant {
        Some(_) => "()".into(),
        None => format!("r#{}", it.name),
    });
    let members = format!(
        "{} fn fields(&self) {{ {} }}",
        shape(&head_of(adt), parts),
        field_tests(program, adt, describer)
    );
    let message = format!("hocap and rustc disagree on the type of a field of `{name}`");
    let doubt = Diagnostic::at(def.site, message).help("name the type by its full path");
    copy.insert_before(start, implement(&format!("{VOCABULARY}::Shape"), &members), Some(doubt));

    if let Some(Measure { size, align }) =
        program.used_measure(&ty).filter(|_| generics.params.is_empty())
    {
        let test = format!(
            "{VOCABULARY}::core::mem::size_of::<r#{name}>() == {size} && {VOCABULARY}::core::mem::align_of::<r#{name}>() == {align}"
        );
        let message =
            format!("hocap takes `{name}` for {size} bytes aligned to {align}, and rustc does not");
        let doubt = Diagnostic::at(def.site, message).help("add `#[repr(C)]`");
        copy.insert_before(
            start,
            format!("const _: [(); 1] = [(); ({test}) as usize]; "),
            Some(doubt),
        );
    }
    if program.is_plain_enum(&ty) && !has_destructor && generics.params.is_empty() {
        ask_discriminants(program, adt, copy);
    }
}

fn field_tests(program: &Program, adt: DefId, describer: &mut Describer) -> String {
    let mut tests = String::new();
    for (variant, fields) in program.variants(adt).iter().zip(program.fields(adt).iter()) {
        let path =
            if program.is_enum(adt) { format!("Self::r#{}", variant.name) } else { "Self".into() };
        for (member, field) in variant.fields.members().zip(fields) {
            let ty = if program.is_union(adt) { &field.ty.args[0] } else { &field.ty };
            let Some(test) = describer.test(&ty.clone().reference(false), adt) else {
                continue;
            };
            let member = member.to_token_stream();
            tests += &match program.is_union(adt) {
                true => format!("{test}(unsafe {{ &self.{member} }}); "),
                false => format!(
                    "if let {path} {{ {member}: __hocap, .. }} = self {{ {test}(__hocap); }} "
                ),
            };
        }
    }
    tests
}

fn ask_discriminants(program: &Program, adt: DefId, copy: &mut Copy) {
    let def = &program[adt];
    for (index, variant) in program.variants(adt).iter().enumerate() {
        let written = variant.discriminant.zip(program.discriminant(adt, index));
        let Some(((syntax, value), start)) = written.zip(place_beside(program, adt)) else {
            continue;
        };
        let int = if value.sign() == num_bigint::Sign::Minus { "i128" } else { "u128" };
        let test = format!("r#{}::r#{} as {int} == {value}", def.name, variant.name);
        let doubt = Diagnostic::at(
            def.site.with(syntax.span()),
            format!("hocap takes this for {value}, and rustc does not"),
        );
        let question = format!("const _: [(); 1] = [(); ({test}) as usize]; ");
        copy.insert_before(start, question, Some(doubt.help("write it as a number")));
    }
}
