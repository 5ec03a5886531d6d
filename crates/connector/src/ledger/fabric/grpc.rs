//! As much of gRPC as a Fabric peer needs: one request, and one answer or a stream of them.

use std::cell::Cell;
use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use h2::client::SendRequest;
use h2::{Ping, PingPong, RecvStream};
use hyper::body::Bytes;
use hyper::{HeaderMap, Request};
use percent_encoding::percent_decode;
use prost::Message;
use tokio::net::TcpStream;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::ClientConfig;
use tokio_rustls::rustls::pki_types::ServerName;

use super::messages::{ErrorDetail, RpcStatus};
use crate::error::{Fault, quote};
use crate::http::TIMEOUT;

/// Fabric's own limit, which a block may reach.
const MAX_MESSAGE_BYTES: usize = 100 << 20;

/// A flag for compression, and the length of the message.
const PREFIX_BYTES: usize = 5;

/// How much a stream may hold unread. The connection has room for several, so that blocks which
/// nobody reads hold up no other answer.
const WINDOW_BYTES: u32 = 2 << 20;

/// A peer hangs up on a client that pings more than once a minute.
const PING_INTERVAL: Duration = Duration::from_secs(70);

/// Why a call has no result.
pub(super) enum Failure {
    /// The peer may have acted on the call all the same.
    Unanswered(String),
    /// `details` has what each endorser or orderer has told the Gateway.
    Status {
        message: String,
        details: Vec<ErrorDetail>,
    },
}

fn unanswered(cause: impl Display) -> Failure {
    Failure::Unanswered(quote(&cause.to_string()))
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self::Transient(match failure {
            Failure::Unanswered(cause) => format!("cannot reach the Fabric peer: {cause}"),
            Failure::Status { message, details } => {
                let message = message.trim_end_matches(", see attached details for more info");
                let details: String = (details.iter())
                    .map(|it| format!("; {}: {}", quote(&it.msp_id), quote(&it.message)))
                    .collect();
                format!("the Fabric peer answers: {}{details}", quote(message))
            }
        })
    }
}

pub(super) async fn within<T, E: From<Failure>>(
    patience: Duration,
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, E> {
    let late = |_| unanswered(format!("no answer in {} seconds", patience.as_secs()));
    timeout(patience, work).await.map_err(late)?
}

pub(super) struct Server {
    /// Such as `peer.example:7051`.
    pub(super) address: String,
    /// What its certificate must name.
    pub(super) name: ServerName<'static>,
    pub(super) tls: Arc<ClientConfig>,
}

pub(super) struct Connection {
    address: String,
    sender: SendRequest<Bytes>,
    driver: JoinHandle<()>,
    is_closing: Cell<bool>,
}

impl Connection {
    pub(super) async fn open(server: &Server) -> Result<Self, Failure> {
        let socket = TcpStream::connect(&server.address).await;
        let socket = socket.map_err(unanswered)?;
        socket.set_nodelay(true).map_err(unanswered)?;
        let stream = TlsConnector::from(Arc::clone(&server.tls))
            .connect(server.name.clone(), socket)
            .await;
        let (sender, mut connection) = h2::client::Builder::new()
            .enable_push(false)
            .initial_window_size(WINDOW_BYTES)
            .initial_connection_window_size(4 * WINDOW_BYTES)
            .handshake(stream.map_err(unanswered)?)
            .await
            .map_err(unanswered)?;
        let pings = connection.ping_pong();
        let driver = tokio::spawn(async move {
            // Each call on it learns of the end.
            tokio::select! {
                _ = connection => {}
                _ = falls_silent(pings) => {}
            }
        });
        Ok(Self {
            address: server.address.clone(),
            sender,
            driver,
            is_closing: Cell::new(false),
        })
    }

    pub(super) fn is_open(&self) -> bool {
        !self.is_closing.get() && !self.driver.is_finished()
    }

    /// `method` is such as `gateway.Gateway/Submit`.
    pub(super) async fn stream(
        &self,
        method: &str,
        message: &impl Message,
    ) -> Result<Answers, Failure> {
        let request = Request::post(format!("https://{}/{method}", self.address))
            .header("content-type", "application/grpc")
            .header("te", "trailers")
            .body(())
            .map_err(unanswered)?;
        let length = u32::try_from(message.encoded_len()).map_err(unanswered)?;
        let body = [&[0][..], &length.to_be_bytes(), &message.encode_to_vec()].concat();
        let begin = async {
            let (response, mut stream) =
                (self.sender.clone().ready().await?).send_request(request, false)?;
            stream.send_data(body.into(), true).map(|()| response)
        };
        let response = begin.await.inspect_err(|_| self.is_closing.set(true));
        let response = response.map_err(unanswered)?.await.map_err(unanswered)?;
        if !response.status().is_success() {
            let status = response.status();
            return Err(unanswered(format!(
                "its address answers {status}, and not as a peer does"
            )));
        }
        check_status(response.headers())?;
        Ok(Answers {
            body: response.into_body(),
            unread: Vec::new(),
        })
    }

    pub(super) async fn call<Answer: Message + Default>(
        &self,
        method: &str,
        message: &impl Message,
    ) -> Result<Answer, Failure> {
        let mut answers = self.stream(method, message).await?;
        let answer = answers.next().await?;
        answers.finish().await.map(|()| answer)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.driver.abort();
    }
}

/// Nothing else would tell a channel without blocks from a peer that has vanished.
async fn falls_silent(pings: Option<PingPong>) {
    let Some(mut pings) = pings else {
        return std::future::pending().await;
    };
    loop {
        sleep(PING_INTERVAL).await;
        let Ok(Ok(_)) = timeout(TIMEOUT, pings.ping(Ping::opaque())).await else {
            return;
        };
    }
}

pub(super) struct Answers {
    body: RecvStream,
    unread: Vec<u8>,
}

impl Answers {
    /// Loses nothing if it is dropped while it waits. The end of the stream is a failure.
    pub(super) async fn next<Answer: Message + Default>(&mut self) -> Result<Answer, Failure> {
        loop {
            if let Some(answer) = take_message(&mut self.unread)? {
                return Ok(answer);
            }
            let Some(chunk) = self.body.data().await else {
                self.finish().await?;
                return Err(unanswered("its answer has broken off"));
            };
            let chunk = chunk.map_err(unanswered)?;
            self.unread.extend_from_slice(&chunk);
            let released = self.body.flow_control().release_capacity(chunk.len());
            released.map_err(unanswered)?;
        }
    }

    /// Waits for the end of the stream, which has the call's status.
    pub(super) async fn finish(&mut self) -> Result<(), Failure> {
        while let Some(Ok(_)) = self.body.data().await {}
        let trailers = self.body.trailers().await.map_err(unanswered)?;
        trailers.as_ref().map_or(Ok(()), check_status)
    }
}

/// Removes the first message, if all of it has come.
fn take_message<T: Message + Default>(unread: &mut Vec<u8>) -> Result<Option<T>, Failure> {
    let Some(([is_compressed, length @ ..], rest)) = unread.split_first_chunk::<PREFIX_BYTES>()
    else {
        return Ok(None);
    };
    let length = u32::from_be_bytes(*length) as usize;
    if *is_compressed != 0 || length > MAX_MESSAGE_BYTES {
        return Err(unanswered("its answer is compressed, or too large"));
    }
    let Some(bytes) = rest.get(..length) else {
        return Ok(None);
    };
    let message = T::decode(bytes).map_err(unanswered)?;
    unread.drain(..PREFIX_BYTES + length);
    Ok(Some(message))
}

fn check_status(headers: &HeaderMap) -> Result<(), Failure> {
    let header = |name: &str| headers.get(name).map_or(&[][..], |it| it.as_bytes());
    if matches!(header("grpc-status"), b"" | b"0") {
        return Ok(());
    }
    let message: Vec<u8> = percent_decode(header("grpc-message")).collect();
    let encoded = String::from_utf8_lossy(header("grpc-status-details-bin"));
    let bytes = BASE64.decode(encoded.trim_end_matches('='));
    let status = RpcStatus::decode(bytes.unwrap_or_default().as_slice()).unwrap_or_default();
    Err(Failure::Status {
        message: String::from_utf8_lossy(&message).into_owned(),
        details: (status.details.into_iter().filter_map(|it| it.value)).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::super::messages::ChaincodeId;
    use super::*;

    #[test]
    fn messages_are_taken_whole_however_they_arrive() {
        let wire = b"\0\0\0\0\x03\x12\x01a\0\0\0\0\0\0\0\0\0\x04\x12\x02bc";
        for size in 1..=wire.len() {
            let (mut unread, mut names) = (Vec::new(), Vec::new());
            for chunk in wire.chunks(size) {
                unread.extend(chunk);
                while let Ok(Some(ChaincodeId { name })) = take_message(&mut unread) {
                    names.push(name);
                }
            }
            assert_eq!(names, ["a", "", "bc"]);
        }
    }

    #[test]
    fn an_oversized_message_is_refused_before_it_has_come() {
        assert!(take_message::<ChaincodeId>(&mut vec![0, 255, 0, 0, 0]).is_err());
    }
}
