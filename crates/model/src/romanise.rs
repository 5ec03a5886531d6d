//! Ids for the names that users type. The import has a table for every script, which is too large
//! for the page's first download.

use crate::text::to_id;

/// Lower-case letters, each followed by its spelling, for those that [`to_id`] would drop.
const SPELLINGS: &str = "æae œoe ðd þth ýy ÿy āa ăa ąa ćc čc ďd đd ēe ėe ęe ěe ğg ģg īi įi ıi ķk \
    ĺl ļl ľl łl ńn ņn ňn ōo őo ŕr řr śs şs šs șs ţt ťt țt ūu ůu űu ųu źz żz žz \
    аa бb вv гg ґg дd ђdj еe ёe єie жzh зz иi іi їi йi јj кk лl љlj мm нn њnj оo пp рr сs тt ћc \
    уu ўu фf хkh цts чch џdz шsh щshch ъ ыy ь эe юiu яia \
    αa άa βv γg δd εe έe ζz ηi ήi θth ιi ίi ϊi κk λl μm νn ξx οo όo πp ρr σs ςs τt υy ύy ϋy φf \
    χch ψps ωo ώo";

/// An id in ASCII, which is all that bpmn-js opens. A name without Latin, Greek or Cyrillic letters
/// gives `fallback`.
pub(crate) fn id_for(name: &str, fallback: &str) -> String {
    let mut latin = String::new();
    for letter in name.to_lowercase().chars() {
        let spelling = (SPELLINGS.split(' ').filter(|_| !letter.is_ascii()))
            .find_map(|it| it.strip_prefix(letter));
        match spelling {
            Some(spelling) => latin.push_str(spelling),
            // An accent that follows its letter would otherwise split the word.
            None if matches!(letter, '\u{300}'..='\u{36f}') => {}
            None => latin.push(letter),
        }
    }
    to_id(&latin, fallback)
}
