//! As much of a WebSocket client (RFC 6455) as a subscription needs. It begins as a request of the
//! HTTP client, and so shares its certificates and proxies.

use std::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use reqwest::header::{CONNECTION, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_VERSION, UPGRADE};
use reqwest::{Client, StatusCode, Upgraded, Url};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;

use crate::crypto::random;
use crate::error::{Attempt, Fault};
use crate::http;

/// After so much silence the server is pinged, and after as much again it is given up.
const SILENCE: Duration = Duration::from_secs(30);

/// Besu lists a block's transactions beside its header.
const MAX_MESSAGE_BYTES: usize = 4 << 20;

const FINAL: u8 = 0x80;
const MASKED: u8 = 0x80;
const TEXT: u8 = 1;
const CLOSE: u8 = 8;
const PING: u8 = 9;
const PONG: u8 = 10;

pub(super) struct WebSocket {
    stream: Upgraded,
    unread: Vec<u8>,
}

fn broken(cause: impl std::fmt::Display) -> Fault {
    Fault::Transient(format!("the WebSocket has failed: {cause}"))
}

/// The first byte and the payload of the frame that `bytes` begin with, once that is whole, and the rest.
fn frame(bytes: &[u8]) -> Option<(u8, &[u8], &[u8])> {
    let (&[first, length], rest) = bytes.split_first_chunk()?;
    let (length, rest) = match length {
        126 => {
            (rest.split_first_chunk()).map(|(it, rest)| (u16::from_be_bytes(*it).into(), rest))?
        }
        127 => (rest.split_first_chunk()).map(|(it, rest)| (u64::from_be_bytes(*it), rest))?,
        _ => (length.into(), rest),
    };
    let (payload, rest) = rest.split_at_checked(length.try_into().ok()?)?;
    Some((first, payload, rest))
}

impl WebSocket {
    /// `url` has the scheme of HTTP or HTTPS.
    pub(super) async fn open(client: &Client, url: Url) -> Attempt<Self> {
        let request = (client.get(url))
            .header(CONNECTION, "Upgrade")
            .header(UPGRADE, "websocket")
            .header(SEC_WEBSOCKET_VERSION, "13")
            .header(SEC_WEBSOCKET_KEY, BASE64.encode(random::<16>()?));
        let failed = |error| broken(http::cause(error));
        let response = request.send().await.map_err(failed)?;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(broken(format!("the server answers {}", response.status())));
        }
        Ok(Self {
            stream: response.upgrade().await.map_err(failed)?,
            unread: Vec::new(),
        })
    }

    /// At most 125 bytes.
    pub(super) async fn send(&mut self, text: &str) -> Attempt {
        self.write(TEXT, text.as_bytes()).await
    }

    async fn write(&mut self, opcode: u8, payload: &[u8]) -> Attempt {
        let length = u8::try_from(payload.len()).ok().filter(|it| *it < 126);
        let length = length.ok_or_else(|| broken("a frame is too long"))?;
        let mask = random::<4>()?;
        let mut bytes = vec![FINAL | opcode, MASKED | length];
        bytes.extend(mask);
        bytes.extend((payload.iter().zip(mask.iter().cycle())).map(|(byte, mask)| byte ^ mask));
        let written = async {
            self.stream.write_all(&bytes).await?;
            self.stream.flush().await
        };
        timeout(SILENCE, written)
            .await
            .map_err(broken)?
            .map_err(broken)
    }

    /// The next message.
    pub(super) async fn receive(&mut self) -> Attempt<Vec<u8>> {
        let (mut message, mut has_pinged) = (Vec::new(), false);
        loop {
            if message.len() + self.unread.len() > MAX_MESSAGE_BYTES {
                return Err(broken("a message is too long"));
            }
            let Some((first, payload, rest)) = frame(&self.unread) else {
                self.unread.reserve(8 << 10);
                match timeout(SILENCE, self.stream.read_buf(&mut self.unread)).await {
                    Ok(Ok(0)) => return Err(broken("the server has closed it")),
                    Ok(read) => has_pinged = read.map(|_| false).map_err(broken)?,
                    Err(_) if has_pinged => return Err(broken("the server is silent")),
                    Err(_) => has_pinged = self.write(PING, &[]).await.map(|()| true)?,
                }
                continue;
            };
            let (payload, used) = (payload.to_vec(), self.unread.len() - rest.len());
            self.unread.drain(..used);
            match first & !FINAL {
                CLOSE => return Err(broken("the server has closed it")),
                PING => self.write(PONG, &payload).await?,
                PONG => {}
                _ if first & FINAL == 0 => message.extend(payload),
                _ => return Ok([message, payload].concat()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_of_each_length_is_read_only_when_it_is_whole() {
        for (head, length) in [
            (&[0x81, 5][..], 5),
            (&[0x81, 126, 1, 0], 256),
            (&[0x81, 127, 0, 0, 0, 0, 0, 1, 0, 0], 65_536),
        ] {
            let payload = vec![7; length];
            let bytes = [head, &payload, &[0x89]].concat();
            assert_eq!(frame(&bytes), Some((0x81, &payload[..], &[0x89][..])));
            for cut in [0, 1, head.len() - 1, bytes.len() - 2] {
                assert_eq!(frame(&bytes[..cut]), None);
            }
        }
    }
}
