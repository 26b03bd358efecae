//! The crate reads one way: no file imports itself by way of others, and each stage keeps to what it
//! may know.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::Visit;

/// A module's path from the root, such as `["methods", "auto"]`.
type Module = Vec<String>;

/// For each file, the other files that it names.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Gathers every path in a file that starts inside the crate.
struct Paths {
    /// The module that the visit is in.
    here: Module,
    found: Vec<Module>,
}

impl Paths {
    fn add(&mut self, path: &[String]) {
        let mut full = self.here.clone();
        for part in path {
            match part.as_str() {
                "crate" => full.clear(),
                "super" => drop(full.pop()),
                "self" => (),
                name => full.push(name.to_owned()),
            }
        }
        self.found.push(full);
    }

    fn add_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();

        match tree {
            syn::UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.add(&with(&name.ident)),
            syn::UseTree::Rename(rename) => self.add(&with(&rename.ident)),
            syn::UseTree::Glob(_) => self.add(prefix),
            syn::UseTree::Group(group) => {
                for item in &group.items {
                    self.add_tree(prefix, item);
                }
            }
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let parts: Vec<String> = path.segments.iter().map(|part| part.ident.to_string()).collect();
        self.add(&parts);
        syn::visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.here.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.here.pop();
    }

    /// `pub(crate)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

fn read_sources(folder: &Path, parent: &Module, sources: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();

        let is_parent = name == "mod" || name == "lib";
        let module = if is_parent { parent.clone() } else { [&parent[..], &[name]].concat() };

        if path.is_dir() {
            read_sources(&path, &module, sources);
        } else {
            sources.insert(module, std::fs::read_to_string(path).unwrap());
        }
    }
}

fn imports_of(sources: &BTreeMap<Module, String>) -> Imports {
    let file_of = |mut path: Module| {
        while !sources.contains_key(&path) {
            path.pop();
        }
        path
    };

    let mut imports = Imports::new();
    for (module, text) in sources {
        let mut paths = Paths { here: module.clone(), found: Vec::new() };
        paths.visit_file(&syn::parse_file(text).unwrap());

        let others = paths.found.into_iter().map(file_of).filter(|file| file != module);
        imports.insert(module.clone(), others.collect());
    }
    imports
}

fn imports() -> Imports {
    let mut sources = BTreeMap::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut sources);
    imports_of(&sources)
}

/// Every file that can be reached from one.
fn reach<'a>(imports: &'a Imports, from: &Module) -> BTreeSet<&'a Module> {
    let mut reached = BTreeSet::new();
    let mut next: Vec<&Module> = imports[from].iter().collect();

    while let Some(file) = next.pop() {
        if reached.insert(file) {
            next.extend(&imports[file]);
        }
    }
    reached
}

fn in_circles(imports: &Imports) -> Vec<String> {
    let circling = imports.keys().filter(|file| reach(imports, file).contains(file));
    circling.map(|file| file.join("::")).collect()
}

#[test]
fn no_file_is_in_a_circle_of_imports() {
    let imports = imports();

    assert!(reach(&imports, &vec!["model".into()]).len() > 50);
    assert_eq!(in_circles(&imports), [""; 0]);
}

#[test]
fn a_circle_would_be_found() {
    let files = [
        ("", "mod a; mod b; pub use a::A;"),
        ("a", "mod inner; use self::inner::{Other, Thing};"),
        ("a inner", "fn work() { super::super::b::help() }"),
        ("b", "use crate::A;"),
        ("c", "use crate::b;"),
    ];
    let source = |(module, text): (&str, &str)| {
        (module.split_whitespace().map(String::from).collect(), text.to_owned())
    };

    assert_eq!(in_circles(&imports_of(&files.map(source).into())), ["", "a", "a::inner", "b"]);
}

#[test]
fn each_stage_is_ignorant_of_the_others() {
    let must_not_know: [(&str, &[&str]); 6] = [
        ("answer", &["system", "methods", "scenario", "spec"]),
        ("system", &["target", "request", "methods", "log", "scenario", "spec"]),
        ("methods", &["log", "scenario", "questions", "spec"]),
        ("scenario", &["methods", "questions", "spec", "parse"]),
        ("questions", &["spec", "parse", "model"]),
        ("spec", &["scenario", "methods", "parse", "model"]),
    ];
    let imports = imports();

    for (stage, strangers) in must_not_know {
        let files: Vec<&Module> =
            imports.keys().filter(|file| file.starts_with(&[stage.into()])).collect();
        assert!(!files.is_empty(), "{stage}");

        for file in files {
            for known in reach(&imports, file) {
                assert!(!strangers.contains(&known[0].as_str()), "{file:?} knows {known:?}");
            }
        }
    }
}
