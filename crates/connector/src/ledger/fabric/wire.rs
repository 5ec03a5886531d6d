//! Reads single fields of Protocol Buffers exactly as a peer's Go does.
//!
//! Any member can send a transaction with a field twice, or with one of the wrong type. A reader
//! that merged the two, or gave up, would see an event that was never endorsed, or miss one that was.

/// A field's value, as far as Fabric's transactions need it.
enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
    Other,
    GroupStart,
    GroupEnd,
}

/// Each occurrence of a field that holds bytes, text or a message.
pub(super) fn each(message: &[u8], field: u64) -> impl Iterator<Item = &[u8]> {
    values(message, field).filter_map(|value| match value {
        Value::Bytes(bytes) => Some(bytes),
        _ => None,
    })
}

/// A field that is declared as bytes or text: the last occurrence counts.
pub(super) fn bytes(message: &[u8], field: u64) -> &[u8] {
    each(message, field).last().unwrap_or_default()
}

/// Such a field within one that is declared as a message, whose occurrences are merged.
pub(super) fn nested_bytes(message: &[u8], outer: u64, field: u64) -> &[u8] {
    let all = each(message, outer).flat_map(|inner| each(inner, field));
    all.last().unwrap_or_default()
}

/// A field of the type `int32`, which keeps the low bits.
pub(super) fn int32(message: &[u8], field: u64) -> i32 {
    let numbers = values(message, field).filter_map(|value| match value {
        Value::Number(number) => Some(number as i32),
        _ => None,
    });
    numbers.last().unwrap_or_default()
}

/// Ends at a malformed field. A peer finds no such transaction valid.
fn values(mut rest: &[u8], wanted: u64) -> impl Iterator<Item = Value<'_>> {
    let mut groups = 0_usize;
    std::iter::from_fn(move || {
        loop {
            match take_field(&mut rest)? {
                (_, Value::GroupStart) => groups += 1,
                (_, Value::GroupEnd) => groups = groups.checked_sub(1)?,
                (field, value) if field == wanted && groups == 0 => return Some(value),
                _ => {}
            }
        }
    })
}

fn take_field<'a>(rest: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let key = take_number(rest)?;
    let value = match key & 7 {
        0 => Value::Number(take_number(rest)?),
        1 => rest.split_off(..8).map(|_| Value::Other)?,
        2 => {
            let length = usize::try_from(take_number(rest)?).ok()?;
            Value::Bytes(rest.split_off(..length)?)
        }
        3 => Value::GroupStart,
        4 => Value::GroupEnd,
        5 => rest.split_off(..4).map(|_| Value::Other)?,
        _ => return None,
    };
    Some((key >> 3, value))
}

fn take_number(rest: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *rest.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_of_another_type_or_in_a_group_is_passed_over() {
        let (real, number, group) = (b"\x0a\x01a", b"\x08\xac\x02", b"\x0b\x0a\x01b\x0c");
        let fixed = b"\x0d1234\x0912345678";
        let message = [&fixed[..], real, number, group].concat();
        assert_eq!((bytes(&message, 1), int32(&message, 1)), (&b"a"[..], 300));
    }

    #[test]
    fn bytes_are_replaced_and_messages_are_merged() {
        let twice = b"\x0a\x03\x0a\x01a\x0a\x03\x12\x01b";
        assert_eq!(bytes(bytes(twice, 1), 1), b"");
        assert_eq!(nested_bytes(twice, 1, 1), b"a");
    }

    #[test]
    fn a_malformed_message_has_no_more_fields() {
        for message in [&b"\x0a\x05ab"[..], b"\x0a", b"\x0c\x0a\x01a", &[0xff; 12]] {
            assert_eq!(each(message, 1).count(), 0);
        }
    }
}
