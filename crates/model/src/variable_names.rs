//! The names that a variable can have in both engines.

/// The variable by which Camunda 8 correlates messages.
pub const CASE_VARIABLE: &str = "caseId";

/// Workers may keep variables of their own under this prefix.
const WORKER_PREFIX: &str = "ub_";

/// The words of JUEL and FEEL, and the variables that engines define themselves.
const RESERVED: &str = "and authenticatedUserId between cellInput connector decisionResult div \
    else empty eq every execution external externalTask false for function ge gt if in instance \
    instanceof le loopCounter lt mod ne not null of or return satisfies some task then true \
    variableContext variableScope";

/// Camunda 7 stores no longer name, and suffixes have to fit.
const LONGEST: usize = 200;

/// A name that JUEL, FEEL and forms all take for a variable. It is `text` if that is one.
pub fn identifier(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let name: String = text.chars().take(LONGEST).map(plain).collect();
    let is_free = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_reserved(&name);
    if is_free { name } else { format!("v_{name}") }
}

/// Whether a data object can have exactly this variable. JUEL and FEEL take letters of any script.
pub fn is_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name
            .chars()
            .all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && name.encode_utf16().count() <= LONGEST
        && !is_reserved(name)
}

/// Whether an implicit object can have exactly this variable, which no generated code names.
pub fn can_be_implicit(name: &str) -> bool {
    name.encode_utf16().count() <= LONGEST
        && !name.starts_with(WORKER_PREFIX)
        && name != CASE_VARIABLE
}

fn is_reserved(name: &str) -> bool {
    format!("{name}_").starts_with(WORKER_PREFIX)
        || name == CASE_VARIABLE
        || RESERVED.split(' ').any(|word| word == name)
}
