//! Seeded random decision tables, with the outcomes that other evaluators must match.

use fastrand::Rng;
use unbraid_model::table::{DecisionTable, Row, Value};
use unbraid_model::{DataId, DataType, Global, Item, Outcome};

use crate::parse;

const COLUMNS: [(&str, DataType); 4] = [
    ("amount", DataType::Integer),
    ("count", DataType::Integer),
    ("tier", DataType::String),
    ("urgent", DataType::Boolean),
];
const BOUNDS: [i64; 6] = [-40, -1, 0, 7, 100, 5_000_000_000];
const TEXTS: [&str; 8] = ["gold", "Gold", "", "a, b", "\"hi\"", "c:\\x", "${x}", "é金"];
const SAMPLES: usize = 24;

/// A model whose task `enter` writes four objects, and whose rule task `decide` has a table.
#[derive(Debug, Clone)]
pub struct TableTrial {
    /// The model. Its outcomes are `o1`, `o2` and `o3`.
    pub model: Global,
    /// A value for each object, on and beside the table's bounds, and the table's outcome.
    pub samples: Vec<(Vec<(DataId, Value)>, Outcome)>,
}

/// The same seed gives the same table and samples, wherever the rule task runs.
pub fn table_trial(seed: u64, on_chain: bool) -> TableTrial {
    let random = &mut Rng::with_seed(seed);
    let access = |verb| {
        COLUMNS
            .map(|(id, _)| format!("{verb}:{id}/onChain"))
            .join(" ")
    };
    let exec = if on_chain { "onChain" } else { "" };
    let mut model = parse(&format!(
        "enter[p1 onChain {}]; decide[p1 {exec} route {}]; xor[p1]{{ A[p1] | B[p1] | C[p1] }}",
        access("w"),
        access("r"),
    ));
    for (object, (_, data_type)) in model.data.iter_mut().zip(COLUMNS) {
        object.data_type = data_type;
    }
    let table = table(random);
    let typed = table.typed(&model.data);
    let typed = typed.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    if let Item::Leaf(task) = &mut model.body[1]
        && let Some(decision) = &mut task.decision
    {
        decision.table = Some(Box::new(table));
    }
    let samples = (0..SAMPLES).map(|_| {
        let values = COLUMNS.map(|(_, data_type)| value(random, data_type));
        let outcome = typed.evaluate(&values).clone();
        let ids = COLUMNS.iter().map(|(id, _)| DataId::from(*id));
        (ids.zip(values).collect(), outcome)
    });
    TableTrial {
        samples: samples.collect(),
        model,
    }
}

/// Draws 32 bits, so that a seed means the same on every platform.
fn pick<T: Copy>(random: &mut Rng, among: &[T]) -> T {
    among[random.u32(..among.len() as u32) as usize]
}

fn table(random: &mut Rng) -> DecisionTable {
    let rows = (0..random.u32(1..=6)).map(|_| Row {
        tests: COLUMNS.map(|(_, data_type)| test(random, data_type)).into(),
        outcome: pick(random, &["o1", "o2"]).into(),
    });
    DecisionTable {
        inputs: COLUMNS.map(|(id, _)| id.into()).into(),
        rows: rows.collect(),
        default: "o3".into(),
    }
}

fn test(random: &mut Rng, data_type: DataType) -> String {
    let conditions = (0..random.u32(1..=2)).map(|_| condition(random, data_type));
    let list = conditions.collect::<Vec<_>>().join(", ");
    match random.u32(0..5) {
        0 | 1 => "-".to_owned(),
        2 => format!("not({list})"),
        _ => list,
    }
}

fn condition(random: &mut Rng, data_type: DataType) -> String {
    if data_type != DataType::Integer {
        return value(random, data_type).to_string();
    }
    if random.bool() {
        let comparison = pick(random, &["", "<", "<=", ">", ">="]);
        return format!("{comparison}{}", pick(random, &BOUNDS));
    }
    let (lower, upper) = BOUNDS.split_at(BOUNDS.len() / 2);
    let (open, close) = (pick(random, &['[', '(']), pick(random, &[']', ')']));
    let (low, high) = (pick(random, lower), pick(random, upper));
    format!("{open}{low}..{high}{close}")
}

fn value(random: &mut Rng, data_type: DataType) -> Value {
    match data_type {
        DataType::Integer => Value::Integer(pick(random, &BOUNDS) + pick(random, &[-1, 0, 0, 1])),
        DataType::Boolean => Value::Boolean(random.bool()),
        DataType::String | DataType::Json => Value::String(pick(random, &TEXTS).to_owned()),
    }
}
