//! The names of downloads.

const LONGEST_STEM: usize = 60;

/// A model's name as the start of a file's name.
pub fn stem(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    if words.is_empty() {
        return "model".to_owned();
    }
    let stem = words.join("-").to_lowercase();
    stem.chars().take(LONGEST_STEM).collect()
}

/// `name`, changed if need be to differ from all the `taken` names, which are in lower case.
pub fn other_than(name: &str, taken: &[String]) -> String {
    let mut name = name.to_owned();
    while taken.contains(&name.to_lowercase()) {
        name.insert_str(name.rfind('.').unwrap_or(name.len()), "-unbraid");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stem_has_only_letters_digits_and_hyphens() {
        assert_eq!(stem("../Büro: Order #2"), "büro-order-2");
        assert_eq!(stem("?!"), "model");
        assert_eq!(stem(&"é".repeat(99)), "é".repeat(LONGEST_STEM));
    }

    #[test]
    fn a_download_takes_no_imported_files_name() {
        let taken = ["order.bpmn", "order-unbraid.bpmn"].map(String::from);
        assert_eq!(
            other_than("Order.bpmn", &taken),
            "Order-unbraid-unbraid.bpmn"
        );
        assert_eq!(other_than("order.svg", &taken), "order.svg");
    }
}
