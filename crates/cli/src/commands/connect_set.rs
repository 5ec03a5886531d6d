//! `unbraid connect set`

use std::fs;
use std::path::Path;

use toml_edit::{DocumentMut, Item, Key, Table, TableLike, Value};
use unbraid_connector::Connector;

use crate::console;
use crate::input::read_limited;
use crate::output::Output;
use crate::report::Report;

/// Change settings in the configuration, and keep its comments
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid connect set engine.url=https://engine.example/engine-rest chain.confirmations=12
  unbraid connect set chain.max_payment='2 ether'
  unbraid connect set 'engine.tenant=\"17\"'")]
pub(crate) struct Args {
    /// A whole number, `true` and `false` are what they look like; in double quotes they are text
    #[arg(required = true, value_name = "NAME=VALUE")]
    settings: Vec<String>,
}

/// No error repeats a value, which may hold an access token.
pub(crate) fn run(args: &Args, config: &Path) -> Result<(), Report> {
    let name = console::path(config);
    let text = String::from_utf8(read_limited(config)?)
        .map_err(|_| Report::error(format!("{name}: it is not UTF-8 text")))?;
    let mut document: DocumentMut = (text.trim_start_matches('\u{feff}').parse())
        .map_err(|error: toml_edit::TomlError| format!("{name}: {}", error.message()))
        .map_err(Report::error)?;
    for (position, setting) in args.settings.iter().enumerate() {
        assign(document.as_table_mut(), setting)
            .map_err(|problem| Report::error(format!("setting {}: {problem}", position + 1)))?;
    }
    let changed = document.to_string();
    let changed = match text.contains("\r\n") {
        true => changed.replace("\r\n", "\n").replace('\n', "\r\n"),
        false => changed,
    };
    check(config, &changed)?;
    let mut output = Output::default();
    output.write(config, changed);
    output.commit()
}

fn assign(mut table: &mut dyn TableLike, setting: &str) -> Result<(), String> {
    let malformed = || "expected NAME=VALUE, with a name such as engine.url".to_owned();
    let (name, text) = setting.split_once('=').ok_or_else(malformed)?;
    let keys = Key::parse(name).map_err(|_| malformed())?;
    let (last, tables) = keys.split_last().ok_or_else(malformed)?;
    // As happens when the command that should have given it has failed.
    if text.is_empty() {
        return Err(format!("{name} has no value"));
    }
    for key in tables {
        let inner = table.entry(key).or_insert_with(|| {
            let mut added = Table::new();
            added.set_implicit(true);
            Item::Table(added)
        });
        table = (inner.as_table_like_mut()).ok_or_else(|| format!("{} is no table", key.get()))?;
    }
    let is_digits = text.bytes().all(|it| it.is_ascii_digit());
    let is_literal = is_digits || matches!(text, "true" | "false") || text.starts_with('"');
    let literal = is_literal.then(|| text.parse().ok()).flatten();
    let mut value = literal.unwrap_or_else(|| Value::from(text));
    match table.get_mut(last) {
        Some(Item::Value(old)) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        Some(_) => return Err(format!("{name} is a table")),
        None => _ = table.insert(last, Item::Value(value)),
    }
    Ok(())
}

/// Has the connector read a draft: beside the file, since paths are relative to that.
fn check(config: &Path, text: &str) -> Result<(), Report> {
    let draft = config.with_file_name(format!(".unbraid-{}.toml", std::process::id()));
    // Copying first gives it the file's permissions.
    let written = fs::copy(config, &draft).and_then(|_| fs::write(&draft, text));
    let loaded = written.map(|()| Connector::load(&draft));
    let _ = fs::remove_file(&draft);
    let name = console::path(config);
    match loaded {
        Ok(Ok(_)) => Ok(()),
        Ok(Err(error)) => {
            let problem = (error.to_string()).replace(&*draft.to_string_lossy(), &name);
            Err(Report::error(problem).hint("Nothing was changed."))
        }
        Err(error) => Err(Report::error(format!("cannot write {name}: {error}"))),
    }
}
