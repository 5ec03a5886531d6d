//! The names of the page's main views.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Original,
    Model,
    Rules,
    Parties,
    Play,
    Report,
}

impl View {
    /// In the order of the top bar.
    pub(crate) const ALL: &[Self] = &[
        Self::Original,
        Self::Model,
        Self::Rules,
        Self::Parties,
        Self::Play,
        Self::Report,
    ];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Original => "Original",
            Self::Model => "Model",
            Self::Rules => "Rules",
            Self::Parties => "Parties",
            Self::Play => "Play",
            Self::Report => "Who learns what",
        }
    }

    /// What it is for, shown at the foot of the window.
    pub(crate) fn hint(self) -> &'static str {
        match self {
            Self::Original => "Select a shape on either side to see it on the other.",
            Self::Model => {
                "Draw the process that all parties agree on. The other models follow as you edit."
            }
            Self::Rules => {
                "Left and right arrows step, up and down go from rule to rule, and Space plays."
            }
            Self::Parties => {
                "Select an element to see its counterparts in every model, and why it is there."
            }
            Self::Play => {
                "Pick the next task, in the panel or by its token. Left and right arrows step, and Space lets it run."
            }
            Self::Report => {
                "What is on the chain is public, so every participant can read it, whether it needs to or not."
            }
        }
    }
}
