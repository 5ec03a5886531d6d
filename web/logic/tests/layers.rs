//! The page's modules import one way, and its features do not import each other.

use std::path::Path;
use std::{fs, io};

/// From the bottom. A module may import those in the rows before its own.
const LAYERS: &[&[&str]] = &[
    &["browser"],
    &["widgets", "workers"],
    &["state"],
    &["canvas"],
    &["panes", "remarks"],
    &["features"],
    &["views"],
    &["shell"],
    &["main"],
];

/// The one file that may keep state outside of the reactive owners.
const ROOT_OF_STATE: &str = "state";

/// Each file below `folder`, as its module's path and its code without comments.
fn modules(folder: &Path, parent: &[String]) -> io::Result<Vec<(Vec<String>, String)>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.path();
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let mut module = parent.to_vec();
        module.extend((name != "mod").then(|| name.into_owned()));
        if file.is_dir() {
            found.extend(modules(&file, &module)?);
        } else if file.extension().is_some_and(|it| it == "rs") {
            let text = fs::read_to_string(&file)?;
            let code = text.lines().filter(|it| !it.trim_start().starts_with("//"));
            found.push((module, code.collect::<Vec<_>>().join("\n")));
        }
    }
    Ok(found)
}

/// Every path in `code` that begins with `crate` or `super`, from the crate's root.
fn paths(module: &[String], code: &str) -> Vec<Vec<String>> {
    let spaced = ["::", "{", "}", ","]
        .iter()
        .fold(code.to_owned(), |code, sign| {
            code.replace(sign, &format!(" {sign} "))
        });
    let is_other = |it: char| !it.is_alphanumeric() && !"_:{},*".contains(it);
    let tokens: Vec<_> = spaced.split(is_other).filter(|it| !it.is_empty()).collect();
    let mut found = Vec::new();
    let mut rest = &tokens[..];
    while let [first, others @ ..] = rest {
        rest = match (*first, others.first()) {
            ("crate" | "super", Some(&"::")) => read_tree(rest, module.to_vec(), &mut found),
            _ => others,
        };
    }
    found
}

/// Reads one path, which may end in a group of further ones. Returns the tokens after it.
fn read_tree<'a>(
    mut tokens: &'a [&'a str],
    mut path: Vec<String>,
    found: &mut Vec<Vec<String>>,
) -> &'a [&'a str] {
    while let [first, rest @ ..] = tokens {
        tokens = rest;
        match *first {
            "{" => loop {
                tokens = match tokens {
                    [] => return tokens,
                    ["}", rest @ ..] => return rest,
                    [",", rest @ ..] | ["as", _, rest @ ..] => rest,
                    _ => read_tree(tokens, path.clone(), found),
                };
            },
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            name => path.push(name.to_owned()),
        }
        match tokens {
            ["::", rest @ ..] => tokens = rest,
            _ => break,
        }
    }
    found.push(path);
    tokens
}

fn layer(path: &[String]) -> Option<usize> {
    let top = path.first()?.as_str();
    LAYERS.iter().position(|row| row.contains(&top))
}

/// The paths in a module's code that it may not use.
fn forbidden(module: &[String], code: &str) -> Vec<String> {
    let is_allowed = |path: &Vec<String>| match (module, &path[..]) {
        ([own, feature, ..], [top, other, ..]) if own == "features" && top == own => {
            feature == other
        }
        ([own, ..], [top, ..]) if own == top => true,
        _ => layer(path)
            .zip(layer(module))
            .is_some_and(|(used, own)| used < own),
    };
    let found = paths(module, code).into_iter().filter(|it| !is_allowed(it));
    found.map(|it| it.join("::")).collect()
}

fn page() -> io::Result<Vec<(Vec<String>, String)>> {
    modules(Path::new("../src"), &[])
}

#[test]
fn the_page_imports_one_way() -> io::Result<()> {
    let mut faults = Vec::new();
    for (module, code) in page()? {
        let name = module.join("::");
        assert!(layer(&module).is_some(), "give {name} a place in LAYERS");
        faults.extend(
            forbidden(&module, &code)
                .iter()
                .map(|path| format!("{name} uses {path}")),
        );
    }
    assert!(faults.is_empty(), "see docs/architecture.md: {faults:#?}");
    Ok(())
}

#[test]
fn all_lasting_state_hangs_from_one_root() -> io::Result<()> {
    let with_statics = page()?
        .into_iter()
        .filter(|(_, code)| code.contains("thread_local!"));
    let names: Vec<_> = with_statics.map(|(module, _)| module.join("::")).collect();
    assert_eq!(names, [ROOT_OF_STATE], "use `state::feature_state`");
    Ok(())
}

#[test]
fn every_way_to_write_an_import_is_seen() {
    let check =
        |module: &str, code| forbidden(&Vec::from_iter(module.split("::").map(String::from)), code);
    assert_eq!(
        check(
            "state::ties",
            "use crate::{browser as b, canvas::{Part, hit}};"
        ),
        ["canvas::Part", "canvas::hit"]
    );
    assert_eq!(
        check(
            "features::play",
            "use super::export::save; use crate::panes::Pane;"
        ),
        ["features::export::save"]
    );
    assert_eq!(
        check(
            "features::play::clock",
            "view! { <super::super::verdict::Button /> }; super::tag()"
        ),
        ["features::verdict::Button"]
    );
    assert_eq!(check("widgets", "crate::workers::ask()"), ["workers::ask"]);
}
