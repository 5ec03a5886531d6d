//! A diagram on its way from a worker to the page.
//!
//! The PsA of a large model has tens of thousands of parts. Decoding them in one go would hold up
//! the page, so a diagram arrives still packed, and the page unpacks it a little at a time.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use unbraid_diagram::Diagram;

use crate::Failure;

/// How many parts one call of [`Parcel::unpack_some`] decodes of each kind.
const BATCH: usize = 128;

/// A diagram, and those of its parts that are still packed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Parcel {
    /// Complete in every answer that the page's features get to see.
    pub diagram: Arc<Diagram>,
    /// How many shapes, data references and flows the whole diagram has.
    counts: [usize; 3],
    packed: Vec<u8>,
    /// How many of those bytes are unpacked.
    consumed: usize,
}

impl From<Arc<Diagram>> for Parcel {
    fn from(diagram: Arc<Diagram>) -> Self {
        Self {
            diagram,
            ..Self::default()
        }
    }
}

impl Parcel {
    /// Adds some parts to the diagram. Returns whether it is complete.
    pub(crate) fn unpack_some(&mut self) -> Result<bool, Failure> {
        let diagram = Arc::make_mut(&mut self.diagram);
        let [shapes, data, flows] = self.counts;
        let mut rest = &self.packed[self.consumed..];
        let is_complete = fill(&mut diagram.shapes, shapes, &mut rest)?
            && fill(&mut diagram.data, data, &mut rest)?
            && fill(&mut diagram.flows, flows, &mut rest)?;
        self.consumed = self.packed.len() - rest.len();
        if is_complete {
            *self = self.diagram.clone().into();
        }
        Ok(is_complete)
    }
}

/// Moves a batch from `packed` to `parts`. Returns whether there are `count` of them now.
fn fill<Part: DeserializeOwned>(
    parts: &mut Vec<Part>,
    count: usize,
    packed: &mut &[u8],
) -> postcard::Result<bool> {
    let missing = count.saturating_sub(parts.len());
    parts.reserve_exact(missing);
    let mut decoder = postcard::Deserializer::from_bytes(packed);
    for _ in 0..missing.min(BATCH) {
        parts.push(Part::deserialize(&mut decoder)?);
    }
    *packed = decoder.finalize()?;
    Ok(missing <= BATCH)
}

fn pack<Part: Serialize>(parts: &[Part], packed: Vec<u8>) -> postcard::Result<Vec<u8>> {
    parts
        .iter()
        .try_fold(packed, |packed, part| postcard::to_extend(part, packed))
}

/// Serde would copy a plain slice byte by byte.
struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

impl Serialize for Parcel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Diagram {
            width,
            height,
            shapes,
            data,
            flows,
            notes,
            lanes,
            ..
        } = &*self.diagram;
        let packed = pack(shapes, Vec::new())
            .and_then(|packed| pack(data, packed))
            .and_then(|packed| pack(flows, packed))
            .map_err(ser::Error::custom)?;
        let counts = [shapes.len(), data.len(), flows.len()];
        (width, height, notes, lanes, counts, Bytes(&packed)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Parcel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (width, height, notes, lanes, counts, packed) =
            <(_, _, _, _, _, &[u8])>::deserialize(deserializer)?;
        let mut diagram = Diagram::default();
        (diagram.width, diagram.height) = (width, height);
        (diagram.notes, diagram.lanes) = (notes, lanes);
        Ok(Self {
            diagram: Arc::new(diagram),
            counts,
            packed: packed.to_vec(),
            consumed: 0,
        })
    }
}
