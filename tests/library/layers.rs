//! The imports run one way: between the folders as `docs/architecture.md` lists them, and among files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The code of each module, by its path.
type Sources = BTreeMap<PathBuf, String>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The code of each file of `src`, without tests and comments.
fn sources(folder: &Path, all: &mut Sources) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "suite" | "main" => {}
            _ if path.is_dir() => sources(&path, all),
            stem => {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                let code: Vec<_> =
                    code.filter(|line| !line.trim_start().starts_with("//")).collect();
                let module = path.strip_prefix(root().join("src")).unwrap().with_extension("");
                let is_index = ["mod", "lib"].contains(&stem);
                all.insert(
                    if is_index { module.parent().unwrap().into() } else { module },
                    code.join("\n"),
                );
            }
        }
    }
}

/// The paths of the tree at the start of `text`, such as `a::{b, c::d}`, and the text after it.
fn tree(text: &str) -> (Vec<PathBuf>, &str) {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let (stem, mut rest): (PathBuf, _) = (text[..end].split("::").collect(), &text[end..]);
    if !text[..end].ends_with("::") || !rest.starts_with('{') {
        return (vec![stem], rest);
    }
    let mut all = Vec::new();
    while !rest.starts_with('}') {
        let (branches, after) = tree(rest[1..].trim_start());
        all.extend(
            branches
                .iter()
                .filter(|branch| branch.iter().count() > 0)
                .map(|branch| stem.join(branch)),
        );
        rest = &after[after.find([',', '}']).unwrap()..];
    }
    (all, &rest[1..])
}

/// The module that defines what `path` names from within `module`, through any re-exports.
fn resolve(all: &Sources, module: &Path, path: &Path) -> PathBuf {
    let mut at = module.to_owned();
    for part in path {
        match part.to_str().unwrap() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            _ if all.contains_key(&at.join(part)) => at.push(part),
            _ => {
                let exports = all[&at].split("use ").skip(1).flat_map(|rest| tree(rest).0);
                let mut own = exports.filter(|export| export.ends_with(part));
                let is_inside = |export: &PathBuf| {
                    all.contains_key(&at.join(export.iter().next().unwrap()))
                        || export.starts_with("crate")
                        || export.starts_with("super")
                };
                return own.find(is_inside).map_or(at.clone(), |export| resolve(all, &at, &export));
            }
        }
    }
    at
}

/// For each module that holds code, the others that define what it uses.
fn imports(all: &Sources) -> BTreeMap<PathBuf, Vec<PathBuf>> {
    let has_code = |module: &PathBuf| !all.keys().any(|other| other.parent() == Some(module));
    let of = |(module, code): (&PathBuf, &String)| {
        let starts = ["crate::", "super::"].into_iter().flat_map(|start| code.match_indices(start));
        let paths = starts
            .filter(|(at, _)| !code[..*at].ends_with("::"))
            .flat_map(|(at, _)| tree(&code[at..]).0);
        let used = paths.map(|path| resolve(all, module, &path));
        (module.clone(), used.filter(|used| used != module && has_code(used)).collect())
    };
    all.iter().filter(|(module, _)| has_code(module)).map(of).collect()
}

/// The modules that lie on a circle of imports, or lead to one.
fn circle(all: &Sources) -> Vec<PathBuf> {
    let mut left = imports(all);
    while let Some(leaf) =
        left.keys().find(|file| left[*file].iter().all(|used| !left.contains_key(used))).cloned()
    {
        left.remove(&leaf);
    }
    left.into_keys().collect()
}

fn project() -> Sources {
    let mut all = Sources::new();
    sources(&root().join("src"), &mut all);
    all
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let names =
        page.lines().filter_map(|row| row.strip_prefix("| `src/")?.split(['/', '.']).next());
    let order: Vec<&str> = names.collect();
    let rank = |path: &Path| {
        order
            .iter()
            .position(|name| path.starts_with(name))
            .unwrap_or_else(|| panic!("{path:?} is not listed"))
    };
    let imports = imports(&project());
    assert!(imports.values().flatten().count() > 1000);
    for (file, all_used) in &imports {
        for used in all_used {
            assert!(rank(used) <= rank(file), "{file:?} uses {used:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(circle(&project()), [] as [PathBuf; 0]);
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let mut all = project();
    for import in
        ["use crate::run::{Spread, Options};", "use super::{Options};", "use crate::Options;"]
    {
        all.insert("run/krylov".into(), import.into());
        assert!(circle(&all).contains(&"run/options".into()), "{import}");
    }
}

#[test]
fn shared_code_names_no_family() {
    let shared = "numerics accuracy continuation family/plane solution search branch store";
    let mut paths: Vec<_> =
        shared.split(' ').map(|folder| root().join("src").join(folder)).collect();
    while let Some(path) = paths.pop() {
        let name = path.file_name().unwrap().to_string_lossy();
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if !["string", "hole", "tests"].iter().any(|own| name.starts_with(own)) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let imports = |family| code.contains(&format!("family::{family}"));
            assert!(!imports("string") && !imports("hole"), "{}", path.display());
        }
    }
}
