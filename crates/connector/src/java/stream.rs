//! Reads the part of Java's Object Serialization Stream Protocol that plain data needs.
//!
//! It builds a description and runs nothing. What it does not know, or finds too deep, is None.

use std::rc::Rc;

const HEADER: [u8; 4] = [0xAC, 0xED, 0, 5];
const FIRST_HANDLE: u32 = 0x7E_0000;

const NULL: u8 = 0x70;
const REFERENCE: u8 = 0x71;
const CLASS: u8 = 0x72;
const OBJECT: u8 = 0x73;
const STRING: u8 = 0x74;
const ARRAY: u8 = 0x75;
const BLOCK: u8 = 0x77;
const END: u8 = 0x78;
const LONG_STRING: u8 = 0x7C;

const HAS_WRITE_METHOD: u8 = 1;
const SERIALIZABLE: u8 = 2;

const DEEPEST: usize = 64;
const MAX_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub(super) enum Item {
    Null,
    Boolean(bool),
    Whole(i64),
    Real(f64),
    Text(Rc<str>),
    Array(Rc<[Item]>),
    Object(Rc<Object>),
    Class(Rc<Class>),
}

pub(super) struct Object {
    pub(super) class: Rc<str>,
    fields: Vec<(Rc<str>, Item)>,
    /// What its classes write after their fields, as collections do with their elements.
    pub(super) written: Vec<Item>,
}

impl Object {
    pub(super) fn field(&self, name: &str) -> Option<&Item> {
        let found = self.fields.iter().find(|(it, _)| **it == *name);
        found.map(|(_, value)| value)
    }
}

pub(super) struct Class {
    name: Rc<str>,
    flags: u8,
    /// Each with the letter of its type.
    fields: Vec<(u8, Rc<str>)>,
    parent: Option<Rc<Class>>,
}

/// The first item of a stream.
pub(super) fn read(bytes: &[u8]) -> Option<Item> {
    let mut reader = Reader {
        rest: bytes
            .strip_prefix(&HEADER)
            .filter(|it| it.len() <= MAX_BYTES)?,
        handles: Vec::new(),
        reach: 0,
    };
    reader.item(0)
}

struct Reader<'a> {
    rest: &'a [u8],
    /// Each item with its height. None while it is being read, so that a cycle is refused.
    handles: Vec<Option<(Item, usize)>>,
    /// The greatest depth within the item that is being read, through references too.
    reach: usize,
}

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    fn item(&mut self, depth: usize) -> Option<Item> {
        let [tag] = self.bytes().filter(|_| depth < DEEPEST)?;
        match tag {
            NULL => Some(Item::Null),
            REFERENCE => {
                let handle = u32::from_be_bytes(self.bytes()?).checked_sub(FIRST_HANDLE)?;
                let (item, height) = self.handles.get(handle as usize)?.clone()?;
                self.reach = self.reach.max(depth + height);
                (self.reach < DEEPEST).then_some(item)
            }
            STRING => self.with_handle(depth, |it| it.short_text().map(Item::Text)),
            LONG_STRING => {
                let length = u64::from_be_bytes(self.bytes()?).try_into().ok()?;
                self.with_handle(depth, |it| it.text(length).map(Item::Text))
            }
            CLASS => self.with_handle(depth, |it| it.class(depth + 1)),
            OBJECT | ARRAY => {
                let Item::Class(class) = self.item(depth + 1)? else {
                    return None;
                };
                self.with_handle(depth, |it| match tag {
                    OBJECT => it.object(&class, depth + 1),
                    _ => it.array(&class, depth + 1),
                })
            }
            _ => None,
        }
    }

    fn with_handle(
        &mut self,
        depth: usize,
        read: impl FnOnce(&mut Self) -> Option<Item>,
    ) -> Option<Item> {
        let handle = self.handles.len();
        self.handles.push(None);
        let outer = std::mem::replace(&mut self.reach, depth);
        let item = read(self)?;
        *self.handles.get_mut(handle)? = Some((item.clone(), self.reach - depth));
        self.reach = self.reach.max(outer);
        Some(item)
    }

    fn short_text(&mut self) -> Option<Rc<str>> {
        let length = u16::from_be_bytes(self.bytes()?);
        self.text(length.into())
    }

    /// Java encodes each UTF-16 unit by itself, in one to three bytes.
    fn text(&mut self, length: usize) -> Option<Rc<str>> {
        let mut bytes = self
            .rest
            .split_off(..length)?
            .iter()
            .map(|&it| u16::from(it));
        let mut units = Vec::new();
        while let Some(first) = bytes.next() {
            let mut next = || bytes.next().map(|it| it & 0x3F);
            units.push(match first {
                0..0x80 => first,
                0xC0..0xE0 => (first & 0x1F) << 6 | next()?,
                _ => (first & 0x0F) << 12 | next()? << 6 | next()?,
            });
        }
        String::from_utf16(&units).ok().map(Rc::from)
    }

    fn class(&mut self, depth: usize) -> Option<Item> {
        let name = self.short_text()?;
        let _version: [u8; 8] = self.bytes()?;
        let [flags] = self.bytes()?;
        let mut fields = Vec::new();
        for _ in 0..u16::from_be_bytes(self.bytes()?) {
            let [letter] = self.bytes()?;
            fields.push((letter, self.short_text()?));
            if matches!(letter, b'L' | b'[') {
                let _type_name = self.item(depth)?;
            }
        }
        self.written(depth)?;
        let parent = match self.item(depth)? {
            Item::Class(parent) => Some(parent),
            Item::Null => None,
            _ => return None,
        };
        Some(Item::Class(Rc::new(Class {
            name,
            flags,
            fields,
            parent,
        })))
    }

    fn object(&mut self, class: &Class, depth: usize) -> Option<Item> {
        let lineage = std::iter::successors(Some(class), |it| it.parent.as_deref());
        let lineage: Vec<&Class> = lineage.collect();
        let (mut fields, mut written) = (Vec::new(), Vec::new());
        for class in lineage.into_iter().rev() {
            if class.flags & !HAS_WRITE_METHOD != SERIALIZABLE {
                return None;
            }
            for (letter, name) in &class.fields {
                fields.push((Rc::clone(name), self.value(*letter, depth)?));
            }
            if class.flags & HAS_WRITE_METHOD != 0 {
                written.extend(self.written(depth)?);
            }
        }
        Some(Item::Object(Rc::new(Object {
            class: Rc::clone(&class.name),
            fields,
            written,
        })))
    }

    fn array(&mut self, class: &Class, depth: usize) -> Option<Item> {
        let letter = *class.name.as_bytes().get(1)?;
        let elements = (0..u32::from_be_bytes(self.bytes()?)).map(|_| self.value(letter, depth));
        elements.collect::<Option<_>>().map(Item::Array)
    }

    fn value(&mut self, letter: u8, depth: usize) -> Option<Item> {
        Some(match letter {
            b'Z' => Item::Boolean(self.bytes()? != [0]),
            b'B' => Item::Whole(u8::from_be_bytes(self.bytes()?).into()),
            b'S' => Item::Whole(i16::from_be_bytes(self.bytes()?).into()),
            b'I' => Item::Whole(i32::from_be_bytes(self.bytes()?).into()),
            b'J' => Item::Whole(i64::from_be_bytes(self.bytes()?)),
            b'F' => Item::Real(f32::from_be_bytes(self.bytes()?).into()),
            b'D' => Item::Real(f64::from_be_bytes(self.bytes()?)),
            b'L' | b'[' => self.item(depth)?,
            _ => return None,
        })
    }

    /// The items up to the end mark. Blocks of raw bytes hold only sizes that we do not need.
    fn written(&mut self, depth: usize) -> Option<Vec<Item>> {
        let mut items = Vec::new();
        loop {
            match *self.rest {
                [END, ..] => return self.bytes::<1>().map(|_| items),
                [BLOCK, length, ..] => self.rest = self.rest.get(2 + usize::from(length)..)?,
                _ => items.push(self.item(depth)?),
            }
        }
    }
}
