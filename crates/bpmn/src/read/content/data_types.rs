//! The types that other tools give to data objects, and the nearest of Unbraid's.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{DataId, DataObject, DataType, Global, ub};

use super::data_variables::Mentions;
use crate::read::context::Context;
use crate::read::vocabulary::quote;
use crate::read::xml::Element;
use crate::variables::variable_of;

/// The names in XML Schema, Java, FEEL, .NET and forms: in lower case, without prefix or package.
const SORTS: [(Sort, &str); 7] = [
    (
        Sort::Held(DataType::String),
        "anyuri char character charsequence enum normalizedstring string text uri url uuid",
    ),
    (Sort::Held(DataType::Boolean), "bool boolean"),
    (
        Sort::Held(DataType::Integer),
        "biginteger byte int int16 int32 int64 integer long negativeinteger nonnegativeinteger \
         nonpositiveinteger positiveinteger short uint unsignedbyte unsignedint unsignedlong \
         unsignedshort",
    ),
    (Sort::Held(DataType::Json), "json"),
    (
        Sort::Decimal,
        "bigdecimal currency decimal double float money number numeric real single",
    ),
    (
        Sort::Time,
        "calendar date dateandtime datetime datetimestamp daysandtimeduration daytimeduration \
         duration gday gmonth gmonthday gyear gyearmonth instant localdate localdatetime localtime \
         offsetdatetime period time timestamp yearmonthduration yearsandmonthsduration \
         zoneddatetime",
    ),
    (
        Sort::Bytes,
        "base64binary binary byte[] bytes file hexbinary",
    ),
];

/// Text in XML Schema. Anywhere else these are likelier to be types of the user's.
const SCHEMA_TEXTS: [&str; 6] = ["id", "language", "name", "ncname", "nmtoken", "token"];

/// A class in any other package is the user's, whatever its name.
const STANDARD_PACKAGES: [&str; 4] = ["java.", "javax.", "org.joda.", "System."];

/// Names that say nothing about a value.
const ANY: [&str; 6] = [
    "",
    "any",
    "anysimpletype",
    "anytype",
    "object",
    "serializable",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Held(DataType),
    Decimal,
    Time,
    Bytes,
    Collection,
    /// A class or schema type of the user's.
    Structure,
}

/// A type as the file has it.
#[derive(Clone, Copy)]
struct Stated<'a> {
    name: &'a str,
    sort: Sort,
}

impl<'a> Stated<'a> {
    /// `xsd:int`, `java.lang.Integer`, `{http://www.w3.org/2001/XMLSchema}int` and the like.
    fn named(name: &'a str) -> Option<Self> {
        let class = name.split('<').next().unwrap_or(name).trim();
        let (space, class) = class.rsplit_once([':', '#', '}']).unwrap_or(("", class));
        let local = class.rsplit('.').next().unwrap_or(class);
        let is_standard =
            local == class || STANDARD_PACKAGES.iter().any(|it| class.starts_with(it));
        let is_schema = matches!(space, "xs" | "xsd") || space.ends_with("XMLSchema");
        let local = local.replace(char::is_whitespace, "").to_lowercase();
        let listed = |(_, names): &&(Sort, &str)| names.split(' ').any(|it| it == local);
        let sort = match SORTS.iter().find(listed) {
            Some((sort, _)) if is_standard => *sort,
            _ if is_schema && SCHEMA_TEXTS.contains(&local.as_str()) => {
                Sort::Held(DataType::String)
            }
            _ => Sort::Structure,
        };
        (!ANY.contains(&local.as_str())).then_some(Self { name, sort })
    }

    /// What a data object, a store or a reference to one says of itself.
    fn of(cx: &Context<'a>, element: Element<'a>) -> Option<Self> {
        let subject = element.get("itemSubjectRef").unwrap_or("");
        let item = cx.references.get(subject);
        let stated = match item {
            Some(item) => item.get("structureRef").and_then(Self::named),
            // Activiti and Flowable name the type in place of an item definition.
            None => Self::named(subject).filter(|it| it.sort != Sort::Structure),
        };
        if element.flag("isCollection") || item.is_some_and(|it| it.flag("isCollection")) {
            let (name, sort) = (stated.map_or("", |it| it.name), Sort::Collection);
            return Some(Self { name, sort });
        }
        stated
    }
}

/// Whether an attribute gives a data object its type.
pub(in crate::read) fn is_read<'d>(
    cx: &Context<'d>,
    element: Element<'d>,
    attribute: &str,
    value: &'d str,
) -> bool {
    let is_known = || {
        let is_builtin = Stated::named(value).is_none_or(|it| it.sort != Sort::Structure);
        is_builtin || cx.references.get(value).is_some()
    };
    !cx.is_own && element.tag().starts_with("data") && attribute == "itemSubjectRef" && is_known()
}

/// Gives each object the type that its `elements`, a namesake or a form field states.
pub(in crate::read) fn assign<'d>(
    cx: &mut Context<'d>,
    objects: &mut [DataObject],
    elements: &[Vec<Element<'d>>],
    mentions: &Mentions,
) -> Approximations {
    let mut approximations = Approximations::default();
    let own = |elements: &Vec<Element<'d>>| elements.iter().find_map(|it| Stated::of(cx, *it));
    let stated: Vec<Option<Stated>> = elements.iter().map(own).collect();
    let mut by_name = FxHashMap::default();
    for (object, stated) in objects.iter().zip(&stated) {
        if let (Some(stated), false) = (stated, object.name.is_empty()) {
            by_name.entry(object.name.clone()).or_insert(*stated);
        }
    }
    for ((object, elements), stated) in objects.iter_mut().zip(elements).zip(stated) {
        report_value(cx, object, elements[0]);
        if elements[0].ub(ub::TYPE).is_some() {
            continue;
        }
        let variable = variable_of(object);
        let of_field = mentions.field_type(variable).and_then(Stated::named);
        let stated = stated.or(by_name.get(&object.name).copied());
        if let Some(stated) = stated.or(of_field) {
            object.data_type = nearest(&mut approximations, object, stated);
        }
    }
    approximations
}

/// What to tell of each object whose type is only the nearest to the file's.
#[derive(Default)]
pub(in crate::read) struct Approximations(Vec<(DataId, String)>);

impl Approximations {
    /// An implicit object's value travels as the engine holds it, so its type does no harm.
    pub(in crate::read) fn report(&self, cx: &mut Context<'_>, model: &Global) {
        let implicit = model.data.iter().filter(|it| it.implicit);
        let implicit: FxHashSet<&DataId> = implicit.map(|it| &it.id).collect();
        // Namesakes have one message, and the first of them has stayed.
        let mut seen = FxHashSet::default();
        for (object, message) in &self.0 {
            if seen.insert(message) && !implicit.contains(object) {
                cx.notes.assumed("data-type", None, message.clone());
            }
        }
    }
}

/// The type itself if the model has it. Otherwise the report says what becomes of the values.
fn nearest(told: &mut Approximations, object: &DataObject, stated: Stated<'_>) -> DataType {
    const AS_JSON: &str = "It became JSON, which engines hold as text: expressions and code must \
                           parse it before they can use its parts.";
    let (what, data_type, consequence) = match stated.sort {
        Sort::Held(data_type) => return data_type,
        Sort::Decimal => (
            "a decimal number",
            DataType::String,
            "It became text, which does not compare or add as a number does. Make it an integer \
             if it is whole, or count in a smaller unit.",
        ),
        Sort::Time => (
            "a date or time",
            DataType::String,
            "It became text, so expressions and code that expect a date or time get text.",
        ),
        Sort::Bytes => (
            "binary data",
            DataType::String,
            "It became text, so whoever writes it must encode it.",
        ),
        Sort::Collection => ("a collection", DataType::Json, AS_JSON),
        Sort::Structure => ("a structure", DataType::Json, AS_JSON),
    };
    let name = match stated.name {
        "" => String::new(),
        name => format!(" ({})", quote(name)),
    };
    let message = format!(
        "The data object {} holds {what}{name}, for which Unbraid has no type. {consequence}",
        quote(object.label())
    );
    told.0.push((object.id.clone(), message));
    data_type
}

/// Activiti and Flowable give an object a value when its process starts.
fn report_value(cx: &mut Context<'_>, object: &DataObject, element: Element<'_>) {
    let mut extensions = element.all("extensionElements").flat_map(Element::children);
    let value = extensions.find(|it| it.name().local == "value" && !it.text().trim().is_empty());
    if let Some(value) = value {
        let message = format!(
            "The data object {} no longer starts with the value {}. A task must write it.",
            quote(object.label()),
            quote(value.text()),
        );
        cx.notes.left_out("data-value", None, message);
    }
}
