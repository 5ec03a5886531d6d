//! What the chaincode's refusals mean for the step that caused them.

use serde::Deserialize;

use super::grpc::Failure;
use crate::error::{Fault, quote};

#[derive(Deserialize)]
pub(super) struct Refusal {
    error: String,
    message: String,
}

impl Refusal {
    /// A peer puts its own words around it.
    pub(super) fn within(text: &str) -> Option<Self> {
        let json = &text[text.find(r#"{"error":"#)?..];
        let mut values = serde_json::Deserializer::from_str(json).into_iter();
        values.next()?.ok()
    }

    /// That of an organisation's own peer. Others may be a block behind, or dishonest.
    pub(super) fn by(msp: &str, failure: &Failure) -> Option<Self> {
        let Failure::Status { details, .. } = failure else {
            return None;
        };
        let mut own = details.iter().filter(|detail| detail.msp_id == msp);
        own.find_map(|it| Self::within(&it.message))
    }

    pub(super) fn is_nothing_due(&self) -> bool {
        self.error == "NothingDue"
    }
}

impl From<Refusal> for Fault {
    fn from(Refusal { error, message }: Refusal) -> Self {
        let transient = |cause: &str| Self::Transient(cause.into());
        match error.as_str() {
            "NotEnabled" => transient("the chaincode has not enabled the step yet"),
            "VoidRun" => transient("the deadline of a frame around the step has passed"),
            "UnknownCase" | "CaseExists" => {
                transient("the Fabric peer does not agree yet on whether the case is open")
            }
            "ClockSkew" => transient("this machine's clock is too far from the Fabric peer's"),
            _ => Self::Permanent(format!("the chaincode refuses: {}", quote(&message))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::messages::ErrorDetail;
    use super::*;

    fn failure(msp: &str, error: &str) -> Failure {
        let detail = ErrorDetail {
            msp_id: msp.into(),
            message: format!(r#"response 500, {{"error":"{error}","message":"No.\n"}} more"#),
        };
        Failure::Status {
            message: "failed to endorse".into(),
            details: vec![detail],
        }
    }

    #[test]
    fn only_our_own_peer_can_refuse_for_good() {
        let fault = |msp, error| Refusal::by("Ours", &failure(msp, error)).map(Fault::from);
        assert_eq!(
            fault("Ours", "HookRefused"),
            Some(Fault::Permanent("the chaincode refuses: No.".into()))
        );
        assert!(matches!(
            fault("Ours", "NotEnabled"),
            Some(Fault::Transient(_))
        ));
        assert_eq!(fault("Theirs", "HookRefused"), None);
    }
}
