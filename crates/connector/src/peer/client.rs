//! Requests to another connector.

use reqwest::Client;
use reqwest::header::CONTENT_TYPE;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Code, Envelope, MAX_BODY_BYTES, Refusal, SIGNATURE_HEADER, signed_message};
use crate::config::{Endpoint, PeerConfig};
use crate::crypto::Key;
use crate::error::{Fault, quote};
use crate::{Error, http};

pub(crate) struct Peer {
    name: String,
    url: Endpoint,
    client: Client,
}

pub(crate) enum PeerError {
    /// No request would get through.
    Unreachable(Fault),
    /// No connector answered this request. One may answer another: a proxy can limit sizes.
    Unanswered(Fault),
    Refused(Code, Fault),
}

impl From<PeerError> for Fault {
    fn from(error: PeerError) -> Self {
        let (PeerError::Unreachable(fault)
        | PeerError::Unanswered(fault)
        | PeerError::Refused(_, fault)) = error;
        fault
    }
}

impl Peer {
    pub(crate) fn new(name: &str, url: &Endpoint, config: &PeerConfig) -> Result<Self, Error> {
        let client = http::client(url, config.certificate.as_deref())?;
        Ok(Self {
            name: quote(name),
            url: url.clone(),
            client,
        })
    }

    pub(crate) async fn ask<T: DeserializeOwned>(
        &self,
        key: &Key,
        path: &str,
        envelope: &Envelope<impl Serialize>,
    ) -> Result<T, PeerError> {
        let name = &self.name;
        let body = serde_json::json!(envelope).to_string();
        let signature = key.sign_message(&signed_message(path, body.as_bytes()));
        let signature = signature.map_err(PeerError::Unanswered)?;
        let url = self.url.join(&path.split('/').skip(1).collect::<Vec<_>>());
        let request = self
            .client
            .post(url)
            .header(CONTENT_TYPE, "application/json")
            .header(SIGNATURE_HEADER, signature);
        let answer = http::exchange(name, request.body(body), MAX_BODY_BYTES).await;
        let http::Answer { status, body } =
            answer.map_err(|no_answer| match no_answer.may_have_arrived {
                true => PeerError::Unanswered(no_answer.into()),
                false => PeerError::Unreachable(no_answer.into()),
            })?;
        if let (true, Ok(granted)) = (status.is_success(), serde_json::from_slice(&body)) {
            return Ok(granted);
        }
        let Ok(Refusal { code, message }) = serde_json::from_slice(&body) else {
            let cause =
                format!("the address of {name} answers {status}, and not as a connector does");
            return Err(PeerError::Unanswered(Fault::Transient(cause)));
        };
        let fault = match code {
            Code::NotYet => Fault::Transient(format!("{name} is not ready: {}", quote(&message))),
            _ => Fault::Permanent(format!("{name} refuses: {}", quote(&message))),
        };
        Err(PeerError::Refused(code, fault))
    }
}
