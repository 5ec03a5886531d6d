//! Takes peers' connections, within limits of number, size and time.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde_json::{Value as Json, json};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::task::spawn_local;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::{Code, DIGESTS, MAX_BODY_BYTES, MESSAGES, Refusal, SIGNATURE_HEADER, signed_message};
use crate::config::{ListenConfig, read_file};
use crate::crypto::{Address, signer};
use crate::pacing::Retry;
use crate::{Error, http};

const MAX_CONNECTIONS: usize = 256;
const MAX_HEADER_BYTES: usize = 16 << 10;

/// For a handshake, for a request's head, and for its body.
const READ_TIMEOUT: Duration = Duration::from_secs(15);

/// Frees the place of a client that never reads its answer. The others connect again.
const CONNECTION_LIFETIME: Duration = Duration::from_secs(300);

pub(crate) struct Server {
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
}

/// A request whose content has not been looked at.
pub(crate) struct Received {
    pub(crate) path: &'static str,
    pub(crate) signer: Address,
    pub(crate) body: Bytes,
}

impl Server {
    pub(crate) async fn bind(config: &ListenConfig) -> Result<Self, Error> {
        let files = config
            .certificate
            .as_deref()
            .zip(config.private_key.as_deref());
        let tls = files
            .map(|(certificate, key)| acceptor(certificate, key))
            .transpose()?;
        let listener = TcpListener::bind(config.address).await;
        let listener = listener
            .map_err(|error| Error::new(format!("cannot listen on {}: {error}", config.address)))?;
        Ok(Self { listener, tls })
    }

    pub(crate) fn address(&self) -> Result<SocketAddr, Error> {
        self.listener.local_addr().map_err(Error::new)
    }

    pub(crate) async fn serve(
        self,
        answer: impl AsyncFn(Received) -> Result<Json, Refusal> + 'static,
    ) {
        let answer = Rc::new(answer);
        let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
        let mut retry = Retry::default();
        loop {
            let place = Arc::clone(&places).acquire_owned().await;
            let stream = match self.listener.accept().await {
                Ok((stream, _)) => stream,
                Err(error) => {
                    retry.failed("listening", error).await;
                    continue;
                }
            };
            retry.succeeded("listening");
            let (tls, answer) = (self.tls.clone(), Rc::clone(&answer));
            spawn_local(timeout(CONNECTION_LIFETIME, async move {
                let _place = place;
                let _ = stream.set_nodelay(true);
                let Some(tls) = tls else {
                    return converse(stream, &*answer).await;
                };
                if let Ok(Ok(stream)) = timeout(READ_TIMEOUT, tls.accept(stream)).await {
                    converse(stream, &*answer).await;
                }
            }));
        }
    }
}

fn acceptor(certificate: &Path, key: &Path) -> Result<TlsAcceptor, Error> {
    let lacks =
        |path: &Path, what| Error::new(format!("{} holds no {what} in PEM format", path.display()));
    let chain: Vec<_> =
        CertificateDer::pem_slice_iter(&read_file(certificate, http::MAX_PEM_BYTES)?)
            .flatten()
            .collect();
    if chain.is_empty() {
        return Err(lacks(certificate, "certificate"));
    }
    let key = PrivateKeyDer::from_pem_slice(&read_file(key, http::MAX_PEM_BYTES)?)
        .map_err(|_| lacks(key, "private key"))?;
    let config = ServerConfig::builder_with_provider(http::cryptography().into())
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key));
    let config = config.map_err(|error| {
        Error::new(format!(
            "cannot use listen.certificate with its key: {error}"
        ))
    })?;
    Ok(Arc::new(config).into())
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    answer: &impl AsyncFn(Received) -> Result<Json, Refusal>,
) {
    let service = service_fn(|request| async move {
        let result = match receive(request).await {
            Ok(received) => answer(received).await,
            Err(refusal) => Err(refusal),
        };
        Ok::<_, Infallible>(respond(result))
    });
    let mut builder = http1::Builder::new();
    builder
        .timer(TokioTimer::new())
        .header_read_timeout(READ_TIMEOUT)
        .max_buf_size(MAX_HEADER_BYTES);
    // A connection that breaks is its client's concern.
    let _ = builder
        .serve_connection(TokioIo::new(stream), service)
        .await;
}

async fn receive(request: Request<Incoming>) -> Result<Received, Refusal> {
    let (head, body) = request.into_parts();
    let path = [MESSAGES, DIGESTS]
        .into_iter()
        .find(|path| head.method == Method::POST && head.uri.path() == *path);
    let path = path.ok_or_else(|| {
        Code::NotFound.because(format!(
            "this connector takes POST {MESSAGES} and POST {DIGESTS}"
        ))
    })?;
    let too_large = || Code::TooLarge.because(format!("a request may have {MAX_BODY_BYTES} bytes"));
    if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    let body = match timeout(READ_TIMEOUT, Limited::new(body, MAX_BODY_BYTES).collect()).await {
        Ok(Ok(body)) => body.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => return Err(too_large()),
        _ => return Err(Code::NotYet.because("the request did not arrive whole")),
    };
    let signature = head
        .headers
        .get(SIGNATURE_HEADER)
        .and_then(|value| value.to_str().ok());
    let signer = signature.and_then(|signature| signer(signature, &signed_message(path, &body)));
    let signer =
        signer.ok_or_else(|| Code::Forged.because("the request has no valid signature"))?;
    Ok(Received { path, signer, body })
}

fn respond(result: Result<Json, Refusal>) -> Response<Full<Bytes>> {
    let status = result
        .as_ref()
        .map_or_else(|refusal| refusal.code.status(), |_| hyper::StatusCode::OK);
    let body = result.unwrap_or_else(|refusal| json!(refusal));
    let mut response = Response::new(body.to_string().into());
    *response.status_mut() = status;
    response
        .headers_mut()
        .insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}
