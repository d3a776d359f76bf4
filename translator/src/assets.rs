//! The templates and the support library, which an installed command carries inside it.

use include_dir::{Dir, File};
use tera::{Context, Tera};

use crate::diagnostic::{Diagnostic, Result};

pub struct Assets {
    support: &'static Dir<'static>,
    templates: Tera,
}

fn files(folder: &'static Dir) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files)).collect()
}

fn broken(error: &tera::Error) -> Diagnostic {
    Diagnostic::error(format!("internal error in a template: {error}"))
}

impl Assets {
    pub fn new(templates: &'static Dir, support: &'static Dir) -> Result<Self> {
        let mut tera = Tera::new();
        let named = templates.files().map(|file| {
            (
                file.path().with_extension("").display().to_string(),
                file.contents_utf8().unwrap_or_default(),
            )
        });
        tera.add_raw_templates(named).map_err(|error| broken(&error))?;
        Ok(Self { support, templates: tera })
    }

    /// Text in an `.html` template is escaped.
    pub fn render(&self, template: &str, context: &serde_json::Value) -> Result<String> {
        Context::from_serialize(context)
            .and_then(|context| self.templates.render(template, &context))
            .map_err(|error| broken(&error))
    }

    pub fn support(&self, path: &str) -> &'static str {
        self.support.get_file(path).and_then(File::contents_utf8).unwrap_or_default()
    }

    /// Each Coq file of the support library, by its path within it.
    pub fn support_files(&self) -> impl Iterator<Item = (String, &'static str)> {
        let sources = files(self.support)
            .into_iter()
            .filter(|file| file.path().extension().is_some_and(|ending| ending == "v"));
        sources.map(|file| {
            (
                file.path().display().to_string().replace('\\', "/"),
                file.contents_utf8().unwrap_or_default(),
            )
        })
    }
}
