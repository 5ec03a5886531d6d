//! What the requests to the engine, the node and the peers have in common.

use std::error::Error as _;
use std::path::Path;
use std::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use reqwest::header::HeaderValue;
use reqwest::{Certificate, Client, RequestBuilder, StatusCode, redirect};
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};

use crate::Error;
use crate::config::{Endpoint, read_file};
use crate::error::{Fault, quote};

/// How long a request may take, unless it says otherwise.
pub(crate) const TIMEOUT: Duration = Duration::from_secs(20);

/// The largest PEM file.
pub(crate) const MAX_PEM_BYTES: usize = 1 << 20;

/// A client for one server. With `certificate` it trusts only that, and otherwise the system's roots.
pub(crate) fn client(endpoint: &Endpoint, certificate: Option<&Path>) -> Result<Client, Error> {
    // An error means that it is installed already.
    let _ = cryptography().install_default();
    let mut builder = Client::builder()
        .timeout(TIMEOUT)
        .connect_timeout(Duration::from_secs(5))
        // Below the time after which servers close idle connections.
        .pool_idle_timeout(Duration::from_secs(5))
        .redirect(redirect::Policy::none());
    if endpoint.is_loopback() {
        builder = builder.no_proxy();
    }
    if let Some(path) = certificate {
        let trusted =
            Certificate::from_pem_bundle(&read_file(path, MAX_PEM_BYTES)?).unwrap_or_default();
        if trusted.is_empty() {
            return Err(Error::new(format!(
                "{} holds no PEM certificate",
                path.display()
            )));
        }
        builder = builder.tls_certs_only(trusted);
    } else if !endpoint.is_tls() {
        // Loading the system's roots is slow, and fails where there are none.
        builder = builder.tls_certs_only([]);
    }
    builder
        .build()
        .map_err(|error| Error::new(format!("cannot set up TLS: {}", cause(error))))
}

#[allow(
    deprecated,
    reason = "ring has no post-quantum key exchange, but aws-lc takes minutes to build"
)]
pub(crate) fn cryptography() -> CryptoProvider {
    ring::default_provider()
}

/// The header `Authorization` for a user and a password.
pub(crate) fn basic(user: &str, password: &str) -> Result<HeaderValue, String> {
    authorization("Basic", &BASE64.encode(format!("{user}:{password}")))
}

/// The header `Authorization` for a token.
pub(crate) fn bearer(token: &str) -> Result<HeaderValue, String> {
    authorization("Bearer", token.trim())
}

fn authorization(scheme: &str, token: &str) -> Result<HeaderValue, String> {
    let is_word = !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic());
    let header = HeaderValue::try_from(format!("{scheme} {token}")).ok();
    let mut header = header
        .filter(|_| is_word)
        .ok_or("a token must be one word of ASCII, without “Bearer” before it")?;
    header.set_sensitive(true);
    Ok(header)
}

pub(crate) struct Answer {
    pub(crate) status: StatusCode,
    pub(crate) body: Vec<u8>,
}

/// Why a request got no answer.
pub(crate) struct NoAnswer {
    /// Whether the server may have acted on it all the same.
    pub(crate) may_have_arrived: bool,
    pub(crate) message: String,
}

impl From<NoAnswer> for Fault {
    fn from(no_answer: NoAnswer) -> Self {
        Self::Transient(no_answer.message)
    }
}

/// Sends a request to `server`, and reads at most `limit` bytes of its answer.
pub(crate) async fn exchange(
    server: &str,
    request: RequestBuilder,
    limit: usize,
) -> Result<Answer, NoAnswer> {
    let no_answer = |error: reqwest::Error| NoAnswer {
        may_have_arrived: !error.is_connect(),
        message: format!("cannot reach {server}: {}", cause(error)),
    };
    let mut response = request.send().await.map_err(no_answer)?;
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(no_answer)? {
        if body.len() + chunk.len() > limit {
            let message = format!("the answer of {server} is larger than {limit} bytes");
            return Err(NoAnswer {
                may_have_arrived: true,
                message,
            });
        }
        body.extend_from_slice(&chunk);
    }
    Ok(Answer {
        status: response.status(),
        body,
    })
}

/// The innermost cause, without the URL: that of a node often holds an access token.
pub(crate) fn cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let innermost = std::iter::successors(error.source(), |&cause| cause.source()).last();
    quote(&innermost.map_or_else(|| error.to_string(), ToString::to_string))
}
